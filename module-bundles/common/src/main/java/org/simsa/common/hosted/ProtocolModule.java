package org.simsa.common.hosted;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleContext;
import org.simsa.api.SimsaModule;

/**
 * A protocol's module. It knows no socket: messages come from the protocol's own port or from SIMSA clients alike.
 *
 * @param <S> all that one running version holds, which the console reaches through a {@link ModuleThreadAccess}
 */
public abstract class ProtocolModule<S extends ProtocolModule.Sessions> implements SimsaModule {
    /** Serves the module's clients, on its thread. */
    public interface Sessions {
        void join(Client client);

        void receive(Client from, Message message);

        void leave(Client client);

        byte[] snapshot();
    }

    private final ModuleThreadAccess<S> access;
    private byte[] inherited = new byte[0];
    private @Nullable S sessions;
    private Runnable withdrawAccess = () -> {};

    protected ProtocolModule(ModuleThreadAccess<S> access) {
        this.access = access;
    }

    /** Goes on from the previous version's snapshot, which is empty if there was none. */
    protected abstract S start(ModuleContext context, byte[] snapshot);

    protected final S sessions() {
        return requireNonNull(sessions, "the module has not started");
    }

    @Override
    public void restore(byte[] snapshot) {
        inherited = snapshot;
    }

    @Override
    public void onStart(ModuleContext context) {
        sessions = start(context, inherited);
        inherited = new byte[0];
        withdrawAccess = access.serve(context, sessions);
    }

    @Override
    public void onJoin(Client client) {
        sessions().join(client);
    }

    @Override
    public void onMessage(Client from, Message message) {
        sessions().receive(from, message);
    }

    @Override
    public void onLeave(Client client) {
        sessions().leave(client);
    }

    @Override
    public byte[] snapshot() {
        return sessions().snapshot();
    }

    @Override
    public void onStop() {
        withdrawAccess.run();
    }
}
