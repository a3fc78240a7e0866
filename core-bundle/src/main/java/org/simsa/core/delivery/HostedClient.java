package org.simsa.core.delivery;

import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;
import org.simsa.core.typed.Warnings;
import org.simsa.spi.routing.Admission;
import org.simsa.spi.routing.ClientInfo;
import org.simsa.spi.routing.JoinRequest;
import org.simsa.spi.routing.ModuleSession;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.routing.Seating;

/** A hosted module's client, across all swaps. It holds nothing of the connection, so it keeps no buffers alive. */
public final class HostedClient {
    public final String name;
    public final String player;
    public final boolean hasSecret;
    public final JoinRequest request;
    final String address;
    final String transport;
    final boolean usesEnvelopes;
    private final boolean ownsName;

    /** Whether the module has got as far as this client's leaving. For the router thread. */
    boolean allHandled;

    /** The handle that was used last, which spares each message a look-up. */
    volatile @Nullable ClientHandle lastHandle;

    /** The room that it asked for; empty for any. */
    public final String wantedRoom;

    /** Its room is empty while it is in none. */
    public volatile Seating seating;

    private final AtomicInteger bytesInRoom = new AtomicInteger();
    private volatile boolean awaitsRoom;
    private volatile boolean admitted;
    private volatile boolean dismissed;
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
        this.seating = Seating.in(session.formerRoom());
        this.player = session.player();
        this.hasSecret = session.hasSecret();
        this.ownsName = session.ownsName();
        this.request = session.request();
        this.awaitsRoom = session.awaitsRoom();
        this.module = module;
    }

    public int id() {
        return id;
    }

    /** Lets it hear broadcasts. If it waits to be told its room, its connection is accepted with this. */
    public void admit(Seating given) {
        seating = given;
        awaitsRoom = false;
        admitted = true;
        module.outbox().inOrder(router -> {
            router.place(id, given);
            router.admit(id);
        });
    }

    public boolean awaitsRoom() {
        return awaitsRoom;
    }

    /** Whether a version of the module has let it in, here or on another node. It is then not asked again. */
    public boolean isAdmitted() {
        return admitted;
    }

    void markAdmitted() {
        admitted = true;
    }

    /** Why a module of this kind cannot take it. */
    public Optional<Refusal> refusalBy(Admission admission) {
        return admitted ? Optional.empty() : admission.refusalOf(request, ownsName);
    }

    public void refuse(Refusal refusal) {
        dismiss(router -> router.refuse(id, refusal));
    }

    /** For a connection whose seat has ended. */
    public void kick() {
        dismiss(router -> router.kick(id));
    }

    /** For a connection whose seat another has taken. */
    public void replace() {
        dismiss(router -> router.replace(id));
    }

    /** No callback is run for it from now on. */
    private void dismiss(Consumer<ModuleSession> ending) {
        dismissed = true;
        module.clients().remove(id, this);
        module.outbox().inOrder(ending);
    }

    public boolean isDismissed() {
        return dismissed;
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
