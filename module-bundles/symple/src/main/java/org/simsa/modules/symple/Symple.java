package org.simsa.modules.symple;

import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleContext;
import org.simsa.api.ModuleInfo;
import org.simsa.api.SimsaModule;
import org.simsa.forms.Json;
import org.simsa.modules.symple.session.SympleSessions;

/** The module. It knows no socket: each message is one frame, from its own port or from a SIMSA client. */
@Component(service = SimsaModule.class)
@ModuleInfo(name = Symple.NAME, type = "SYMPLE")
public final class Symple implements SimsaModule {
    static final String NAME = "Symple";

    private static final String SNAPSHOT_FORMAT = "1";

    private final SympleModuleAccess access;
    private Map<String, Object> inherited = Map.of();
    private @Nullable SympleSessions sessions;
    private Runnable withdrawAccess = () -> {};

    @Activate
    public Symple(@Reference SympleModuleAccess access) {
        this.access = access;
    }

    @Override
    public void restore(byte[] snapshot) {
        inherited = Json.readObject(new String(snapshot, StandardCharsets.UTF_8));
        if (!SNAPSHOT_FORMAT.equals(inherited.get("format"))) {
            throw new IllegalArgumentException("the running version's state is in a format that this one cannot read");
        }
    }

    @Override
    public void onStart(ModuleContext context) {
        sessions = new SympleSessions(context, inherited);
        inherited = Map.of();
        withdrawAccess = access.serve(context, sessions);
    }

    @Override
    public void onJoin(Client client) {
        Objects.requireNonNull(sessions).join(client);
    }

    @Override
    public void onMessage(Client from, Message message) {
        Objects.requireNonNull(sessions).receive(from, message);
    }

    @Override
    public void onLeave(Client client) {
        Objects.requireNonNull(sessions).leave(client);
    }

    @Override
    public byte[] snapshot() {
        Map<String, Object> state = Objects.requireNonNull(sessions).save();
        state.put("format", SNAPSHOT_FORMAT);
        return Json.write(state).getBytes(StandardCharsets.UTF_8);
    }

    @Override
    public void onStop() {
        withdrawAccess.run();
        Objects.requireNonNull(sessions).signOn().close();
    }
}
