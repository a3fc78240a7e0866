package org.simsa.core.hosting;

import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;
import org.simsa.spi.routing.ClientInfo;

/** A hosted module's client, across all swaps. It holds nothing of the connection, so it keeps no buffers alive. */
final class HostedClient {
    final String name;
    final String address;
    final String transport;
    final boolean usesEnvelopes;

    /** Whether the module has got as far as this client's leaving. For the router thread. */
    boolean allHandled;

    /** The handle that was used last, which spares each message a look-up. */
    volatile @Nullable ClientHandle lastHandle;

    private final int id;
    private final HostedLink module;
    private final SenderQueue queue = new SenderQueue();

    HostedClient(ClientInfo session, HostedLink module) {
        this.id = session.id();
        this.name = session.name();
        this.address = session.address();
        this.transport = session.transport();
        this.usesEnvelopes = session.usesEnvelopes();
        this.module = module;
    }

    int id() {
        return id;
    }

    void check(Message message) {
        module.check(message, usesEnvelopes);
    }

    void send(Message message) {
        module.outbox().send(id, message);
    }

    void disconnect() {
        module.outbox().inOrder(router -> router.kick(id));
    }

    void tellOfFailure(String reason) {
        module.outbox().inOrder(router -> router.reportFailure(id, reason));
    }

    SenderQueue queue() {
        return queue;
    }
}
