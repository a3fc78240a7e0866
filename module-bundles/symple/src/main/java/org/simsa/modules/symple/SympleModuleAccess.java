package org.simsa.modules.symple;

import java.time.Duration;
import org.osgi.service.component.annotations.Component;
import org.simsa.common.hosted.ModuleThreadAccess;
import org.simsa.modules.symple.session.SympleSessions;

/** Lets the console's threads put a question to the running module, on the module's thread. */
@Component(service = SympleModuleAccess.class)
public final class SympleModuleAccess extends ModuleThreadAccess<SympleSessions> {
    public SympleModuleAccess() {
        super(Symple.NAME, Duration.ofSeconds(30));
    }
}
