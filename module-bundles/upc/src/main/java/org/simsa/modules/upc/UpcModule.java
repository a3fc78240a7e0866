package org.simsa.modules.upc;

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
import org.simsa.modules.upc.console.UpcModuleAccess;
import org.simsa.modules.upc.saving.UpcSnapshot;
import org.simsa.modules.upc.sessions.UpcSessions;
import org.simsa.spi.RunningModules;
import org.simsa.store.Accounts;

/** The room service. It knows no socket: clients reach it through the UPC port, or inside SIMSA's envelopes. */
@Component
@ModuleInfo(name = "UPC", type = "ROOMS")
public final class UpcModule implements SimsaModule {
    private final Accounts accounts;
    private final RunningModules modules;
    private final UpcModuleAccess access;
    private byte[] inherited = new byte[0];
    private @Nullable UpcSessions sessions;
    private Runnable withdrawAccess = () -> {};

    @Activate
    public UpcModule(
            @Reference Accounts accounts, @Reference RunningModules modules, @Reference UpcModuleAccess access) {

        this.accounts = accounts;
        this.modules = modules;
        this.access = access;
    }

    @Override
    public void onStart(ModuleContext context) {
        sessions = new UpcSessions(context, accounts, modules, access::payloadLimit);
        sessions.start(inherited);
        inherited = new byte[0];
        withdrawAccess = access.serve(context, sessions);
    }

    @Override
    public void onJoin(Client client) {
        sessions().join(client);
    }

    @Override
    public void onMessage(Client from, Message message) {
        sessions().receive(from, message.text());
    }

    @Override
    public void onLeave(Client client) {
        sessions().leave(client);
    }

    @Override
    public void onStop() {
        withdrawAccess.run();
    }

    @Override
    public byte[] snapshot() {
        return UpcSnapshot.write(sessions().services.state());
    }

    @Override
    public void restore(byte[] snapshot) {
        inherited = snapshot;
    }

    private UpcSessions sessions() {
        return Objects.requireNonNull(sessions, "the module has not started");
    }
}
