package org.simsa.core.delivery;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;
import org.simsa.core.storage.KeyClaims;
import org.simsa.spi.AdminException;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.Admission;
import org.simsa.spi.routing.ClientInfo;
import org.simsa.spi.routing.ModuleLink;
import org.simsa.spi.routing.ModuleSession;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.routing.RoomStatus;
import org.simsa.spi.settings.LimitSettings;
import org.simsa.spi.settings.Settings;

/** The way to a hosted module, for a router or a carrier. It lasts from the module's first start to its end, across all swaps. */
public final class HostedLink implements ModuleLink {
    /** How much of the mailbox one client may fill before it is paused. */
    private static final int CLIENT_SHARE = 64 * 1024;

    /** Not part of the mailbox's own limit, which a few stuck rooms would use up for all. */
    private static final long MOST_BYTES_IN_ROOMS = Runtime.getRuntime().maxMemory() / 16;

    private final AtomicLong bytesInRooms = new AtomicLong();
    private final Set<String> hintedFields = ConcurrentHashMap.newKeySet();
    private volatile Admission admission = Admission.AT_ONCE;
    private final KeyClaims claims = new KeyClaims();
    private final NavigableMap<Integer, HostedClient> clients = new ConcurrentSkipListMap<>();
    private final CompletableFuture<Integer> registered = new CompletableFuture<>();
    private final HostServices services;
    private final Mailbox mailbox;
    private final Outbox outbox;
    private final OutgoingConnections calls;
    private final ErrorLog errors;
    private @Nullable ModuleSession session;
    private volatile Limits limits;

    public HostedLink(String name, HostServices services) {
        this.services = services;
        this.limits = Limits.of(services.settings());
        this.outbox = new Outbox(services.thread());
        this.mailbox = new Mailbox(services.thread(), outbox, this::onRoom);
        this.calls = new OutgoingConnections(name, services, mailbox);
        this.errors = new ErrorLog(name);
    }

    /** Completes with the MID, or fails with why the router refused. */
    public CompletableFuture<Integer> registered() {
        return registered;
    }

    @Override
    public void accepted(ModuleSession accepted) {
        session = accepted;
        outbox.open(accepted);
        registered.complete(accepted.mid());
    }

    @Override
    public void refused(Refusal refusal) {
        registered.completeExceptionally(new AdminException(refusal.reason()));
    }

    @Override
    public void join(ClientInfo joining) {
        HostedClient client = new HostedClient(joining, this);
        joining.attach(client);
        mailbox.post(null, new Arrival(mailbox.arrivalTime(), client));
    }

    @Override
    public void adopt(ClientInfo inherited) {
        // After a move that failed, the module gets back the clients that it knows.
        HostedClient client = clients.computeIfAbsent(inherited.id(), id -> new HostedClient(inherited, this));
        inherited.attach(client);
        if (!inherited.awaitsRoom()) {
            client.markAdmitted();
            requireNonNull(session).admit(client.id());
        }
    }

    /** Ends the module's session, unless the router has. For the router thread. */
    public boolean close(DisconnectReason reason) {
        boolean open = session != null;
        if (session != null) {
            session.close(reason);
        }
        return open;
    }

    @Override
    public boolean hasRoomFor(ClientInfo sender) {
        HostedClient client = clientOf(sender);
        if (hasRoomIn(client)) {
            return true;
        }
        mailbox.wantRoom();
        return hasRoomIn(client);
    }

    private boolean hasRoomIn(HostedClient client) {
        return client.queuedBytes() < CLIENT_SHARE
                && mailbox.queuedBytes() < limits().mailbox()
                && bytesInRooms.get() < MOST_BYTES_IN_ROOMS;
    }

    /** Callable from any thread. */
    void countInRooms(int change, boolean clientHasNoMore) {
        bytesInRooms.addAndGet(change);
        if (clientHasNoMore) {
            mailbox.tellOfRoomIfWanted();
        }
    }

    public void setAdmission(Admission now) {
        admission = now;
    }

    @Override
    public Admission admission() {
        return admission;
    }

    @Override
    public void listRooms(Consumer<List<RoomStatus>> answer) {
        // Through the mailbox, so that it comes after the joins before it, and from the version that serves.
        mailbox.post(null, version -> {
            List<RoomStatus> rooms = version.receiver().rooms();
            services.thread().execute(() -> answer.accept(rooms));
        });
    }

    /** Whether this hint has not been given before in the module's life. */
    public boolean isNewHint(String field) {
        return hintedFields.add(field);
    }

    private Limits limits() {
        Limits known = limits;
        if (known.from() != services.settings()) {
            known = Limits.of(services.settings());
            limits = known;
        }
        return known;
    }

    private void onRoom() {
        if (session != null) {
            session.ready();
        }
        calls.onRoom();
    }

    @Override
    public boolean overloaded() {
        return mailbox.queuedBytes() > 2 * limits().mailbox() + limits().payload();
    }

    @Override
    public void deliver(ClientInfo from, byte[] bytes, int offset, int length) {
        HostedClient client = clientOf(from);
        mailbox.post(client.queue(), new FromClient(mailbox.arrivalTime(), client, Message.of(bytes, offset, length)));
    }

    @Override
    public void leave(ClientInfo leaving) {
        HostedClient client = clientOf(leaving);
        Instant time = mailbox.arrivalTime();
        boolean givesUpSeat = leaving.givesUpSeat();
        // With nothing to wait behind, it goes before a later join: the same name may be coming straight back.
        mailbox.post(client.queue().queuedBytes() == 0 ? null : client.queue(), version -> {
            clients.remove(client.id(), client);
            try {
                version.receiver().leave(client, time, givesUpSeat);
            } finally {
                version.forget(client);
            }
        });
    }

    @Override
    public void setAway(ClientInfo absent, boolean away) {
        HostedClient client = clientOf(absent);
        Instant time = mailbox.arrivalTime();
        mailbox.post(client.queue(), version -> version.receiver().setAway(client, time, away));
    }

    @Override
    public Optional<Boolean> hasUnhandled(ClientInfo client) {
        return Optional.of(!clientOf(client).allHandled);
    }

    @Override
    public void setPaused(boolean paused) {
        outbox.setPaused(paused);
    }

    @Override
    public long queuedBytes() {
        return mailbox.queuedBytes() + bytesInRooms.get();
    }

    @Override
    public void closed(DisconnectReason reason) {
        session = null;
        outbox.close();
    }

    public long payloadLimit() {
        return limits().payload();
    }

    /** Refuses a message that no receiver may be sent. */
    void check(Message message, boolean travelsInEnvelope) {
        if (ModuleThread.isCurrentAbandoned()) {
            throw new IllegalStateException("this version of the module has been stopped");
        }
        requireFit(message, limits().payload(), travelsInEnvelope);
    }

    /** @throws IllegalArgumentException as {@link org.simsa.api.Client#send(Message)} does */
    public static void requireFit(Message message, long limit, boolean travelsInEnvelope) {
        if (message.length() > limit) {
            throw new IllegalArgumentException(
                    "the message has " + message.length() + " bytes, and limit.payload allows " + limit);
        }
        if (travelsInEnvelope && message.holdsEnvelopeTag()) {
            throw new IllegalArgumentException(
                    "the message holds one of the server's own tags (_MSG, _PKT, _JOIN, _LEAVE or _KICK): "
                            + "the server adds the envelope itself, and Message.escaped() makes such text safe");
        }
    }

    public NavigableMap<Integer, HostedClient> clients() {
        return clients;
    }

    public Mailbox mailbox() {
        return mailbox;
    }

    Outbox outbox() {
        return outbox;
    }

    OutgoingConnections calls() {
        return calls;
    }

    /** They are the module's, since two versions may write at once during a swap. */
    public KeyClaims claims() {
        return claims;
    }

    public ErrorLog errors() {
        return errors;
    }

    private static HostedClient clientOf(ClientInfo session) {
        return (HostedClient) requireNonNull(session.attachment());
    }

    /** Read once for each change of the settings, instead of once for each message. */
    private record Limits(Settings from, long mailbox, long payload) {
        static Limits of(Settings settings) {
            return new Limits(settings, settings.get(LimitSettings.MAILBOX), settings.get(LimitSettings.PAYLOAD));
        }
    }

    private record Arrival(Instant time, HostedClient client) implements MailboxTask {
        @Override
        public void run(VersionLink version) {
            version.module().clients().put(client.id(), client);
            version.receiver().join(client, time);
        }

        @Override
        public int cost() {
            return OVERHEAD + client.request.heldBytes();
        }
    }

    private record FromClient(Instant time, HostedClient from, Message message) implements MailboxTask {
        @Override
        public void run(VersionLink version) {
            version.receiver().receive(from, time, message);
        }

        @Override
        public int cost() {
            return OVERHEAD + message.length();
        }

        @Override
        public void failed(String reason) {
            from.tellOfFailure(reason);
        }
    }
}
