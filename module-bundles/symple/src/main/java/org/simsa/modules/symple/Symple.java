package org.simsa.modules.symple;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Map;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.simsa.api.ModuleContext;
import org.simsa.api.ModuleInfo;
import org.simsa.api.SimsaModule;
import org.simsa.common.hosted.ProtocolModule;
import org.simsa.forms.Json;
import org.simsa.modules.symple.session.SympleSessions;

/** The module. Each message is one frame. */
@Component(service = SimsaModule.class)
@ModuleInfo(name = Symple.NAME, type = "SYMPLE")
public final class Symple extends ProtocolModule<SympleSessions> {
    static final String NAME = "Symple";

    private Map<String, Object> saved = Map.of();

    @Activate
    public Symple(@Reference SympleModuleAccess access) {
        super(access);
    }

    /** Reads the snapshot at once, so that one in another format is refused before anything starts. */
    @Override
    public void restore(byte[] snapshot) {
        saved = Json.readObject(new String(snapshot, UTF_8));
        if (!SympleSessions.FORMAT.equals(saved.get("format"))) {
            throw new IllegalArgumentException("the running version's state is in a format that this one cannot read");
        }
    }

    @Override
    protected SympleSessions start(ModuleContext context, byte[] alreadyRead) {
        SympleSessions sessions = new SympleSessions(context, saved);
        saved = Map.of();
        return sessions;
    }

    @Override
    public void onStop() {
        super.onStop();
        sessions().signOn.close();
    }
}
