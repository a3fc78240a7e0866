package org.simsa.modules.upc;

import java.util.function.Function;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.simsa.api.ModuleContext;
import org.simsa.api.ModuleInfo;
import org.simsa.api.SimsaModule;
import org.simsa.common.hosted.ProtocolModule;
import org.simsa.modules.upc.console.UpcModuleAccess;
import org.simsa.modules.upc.sessions.UpcSessions;
import org.simsa.spi.RunningModules;
import org.simsa.store.Accounts;

/** The room service. Clients reach it through the UPC port, or inside SIMSA's envelopes. */
@Component(service = SimsaModule.class)
@ModuleInfo(name = "UPC", type = "ROOMS")
public final class UpcModule extends ProtocolModule<UpcSessions> {
    private final Function<ModuleContext, UpcSessions> newSessions;

    @Activate
    public UpcModule(
            @Reference Accounts accounts, @Reference RunningModules modules, @Reference UpcModuleAccess access) {
        super(access);
        newSessions = context -> new UpcSessions(context, accounts, modules, access::payloadLimit);
    }

    @Override
    protected UpcSessions start(ModuleContext context, byte[] snapshot) {
        UpcSessions sessions = newSessions.apply(context);
        sessions.start(snapshot);
        return sessions;
    }
}
