package org.simsa.modules.mq;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleContext;
import org.simsa.api.ModuleInfo;
import org.simsa.api.SimsaModule;
import org.simsa.modules.mq.protocol.MqDispatcher;
import org.simsa.spi.RunningModules;
import org.simsa.store.Accounts;
import org.simsa.store.Database;

/** The module. It knows no socket: each message is one packet, from its own port or from a SIMSA client. */
@Component(service = SimsaModule.class)
@ModuleInfo(name = MqServer.NAME, type = "MQ")
public final class MqServer implements SimsaModule {
    static final String NAME = "MQServer";

    @Reference
    private Database database;

    @Reference
    private Accounts accounts;

    @Reference
    private RunningModules modules;

    @Reference
    private MqModuleAccess access;

    private byte[] inherited = new byte[0];
    private @Nullable MqDispatcher dispatcher;
    private Runnable withdrawAccess = () -> {};

    @Override
    public void restore(byte[] snapshot) {
        inherited = snapshot;
    }

    @Override
    public void onStart(ModuleContext context) {
        dispatcher = new MqDispatcher(
                context,
                new MqDispatcher.Services(database, accounts, access::payloadLimit, modules::contains),
                inherited);
        inherited = new byte[0];
        withdrawAccess = access.serve(context, dispatcher);
    }

    @Override
    public void onJoin(Client client) {
        requireNonNull(dispatcher).join(client);
    }

    @Override
    public void onMessage(Client from, Message message) {
        requireNonNull(dispatcher).receive(from, message.bytes());
    }

    @Override
    public void onLeave(Client client) {
        requireNonNull(dispatcher).leave(client);
    }

    @Override
    public byte[] snapshot() {
        return requireNonNull(dispatcher).snapshot();
    }

    @Override
    public void onStop() {
        withdrawAccess.run();
    }
}
