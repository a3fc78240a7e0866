package org.simsa.core.delivery;

import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;
import org.simsa.core.typed.Warnings;
import org.simsa.spi.routing.ClientInfo;

/** A hosted module's client, across all swaps. It holds nothing of the connection, so it keeps no buffers alive. */
public final class HostedClient {
    final String name;
    final String address;
    final String transport;
    final boolean usesEnvelopes;

    /** Whether the module has got as far as this client's leaving. For the router thread. */
    boolean allHandled;

    /** The handle that was used last, which spares each message a look-up. */
    volatile @Nullable ClientHandle lastHandle;

    /** The room that it asked for; empty for any. */
    public final String wantedRoom;

    /** The room that it is in; empty while it is in none. */
    public volatile String room;

    private final AtomicInteger bytesInRoom = new AtomicInteger();
    private volatile boolean awaitsRoom;
    private volatile boolean refused;
    private final int id;
    private final HostedLink module;
    private final SenderQueue queue = new SenderQueue();

    HostedClient(ClientInfo session, HostedLink module) {
        this.id = session.id();
        this.name = session.name();
        this.address = session.address();
        this.transport = session.transport();
        this.usesEnvelopes = session.usesEnvelopes();
        this.wantedRoom = session.wantedRoom().orElse("");
        this.room = session.formerRoom();
        this.awaitsRoom = session.awaitsRoom();
        this.module = module;
    }

    int id() {
        return id;
    }

    /** Lets it hear broadcasts. If it waits to be told its room, its connection is accepted with this. */
    public void admit(String roomName) {
        room = roomName;
        awaitsRoom = false;
        module.outbox().inOrder(router -> {
            router.place(id, roomName);
            router.admit(id);
        });
    }

    public boolean awaitsRoom() {
        return awaitsRoom;
    }

    /** No callback is run for it from now on. */
    public void refuse(String reason) {
        refused = true;
        module.clients().remove(id, this);
        module.outbox().inOrder(router -> router.refuse(id, reason));
    }

    public boolean isRefused() {
        return refused;
    }

    public void markAllHandled() {
        module.outbox().inOrder(router -> allHandled = true);
    }

    /** Counts its messages that have left the mailbox and wait in a room's queue. */
    public void countInRoom(int change) {
        module.countInRooms(change, bytesInRoom.addAndGet(change) == 0);
    }

    /** For the router thread. */
    long queuedBytes() {
        return queue.queuedBytes() + bytesInRoom.get();
    }

    Warnings warnings() {
        return module.errors();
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

    public void tellOfFailure(String reason) {
        module.outbox().inOrder(router -> router.reportFailure(id, reason));
    }

    SenderQueue queue() {
        return queue;
    }
}
