package org.simsa.common.hosted;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;
import org.simsa.api.ModuleConnection;
import org.simsa.api.ModuleContext;

/** A connection to another module, which a {@link PeerCalls} opens. A protocol says what becomes of the answers. */
public abstract class PeerCall implements ModuleConnection.Listener {
    private final String module;
    private final String clientName;
    private @Nullable ModuleConnection connection;
    private Runnable forget = () -> {};

    /** A new version that opens a line with the same two names as it starts takes the old one's connection over. */
    protected PeerCall(String module, String clientName) {
        this.module = module;
        this.clientName = clientName;
    }

    /** As its owner first spelled it. */
    public final String module() {
        return module;
    }

    public final String clientName() {
        return clientName;
    }

    /** As {@link ModuleConnection#send(Message)}. */
    public final boolean send(Message message) {
        return requireNonNull(connection).send(message);
    }

    /** The other side ended the connection, or never accepted it. It is no longer listed in {@link PeerCalls}. */
    protected abstract void onEnd(boolean wasConnected, String reason);

    @Override
    public final void onClose(boolean wasConnected, String reason) {
        forget.run();
        onEnd(wasConnected, reason);
    }

    final void connect(ModuleContext context, Runnable whenEnded) {
        connection = context.connect(module, clientName, this);
        forget = whenEnded;
    }

    final void close() {
        requireNonNull(connection).close();
    }
}
