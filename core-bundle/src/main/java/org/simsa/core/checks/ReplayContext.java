package org.simsa.core.checks;

import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Log;
import org.simsa.api.Message;
import org.simsa.api.ModuleConnection;
import org.simsa.api.Room;
import org.simsa.api.Scheduled;
import org.simsa.api.Store;
import org.simsa.core.atomic.Transaction;
import org.simsa.core.checkfile.Payload;
import org.simsa.core.delivery.HostedLink;
import org.simsa.core.delivery.SeatHandle;
import org.simsa.core.events.Callee;
import org.simsa.core.events.ObjectContext;
import org.simsa.core.events.RoomEvent;
import org.simsa.core.versions.ModuleLog;
import org.simsa.spi.Names;

/** The context of a replay. Nothing in it happens by itself: its timers run only when a line says so, or waits. */
final class ReplayContext extends ObjectContext {
    private static final class Timer {
        final long order;
        final Duration period;
        final Function<Instant, RoomEvent> event;
        Instant due;

        Timer(long order, Instant due, Duration period, Function<Instant, RoomEvent> event) {
            this.order = order;
            this.due = due;
            this.period = period;
            this.event = event;
        }
    }

    final Map<String, String> settings = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    final Map<Long, CompletionStage<?>> work = new ConcurrentHashMap<>();

    private final NavigableSet<Timer> timers = new ConcurrentSkipListSet<>(
            Comparator.<Timer, Instant>comparing(timer -> timer.due).thenComparingLong(timer -> timer.order));
    private final AtomicLong timersSet = new AtomicLong();
    private final Map<List<Object>, Long> calls = new ConcurrentHashMap<>();
    private final Thread own = Thread.currentThread();
    private final ReplayHost host;
    private final @Nullable ReplayRoom room;
    private final Log log;
    private volatile List<Client> clients = List.of();
    private volatile List<Client> audience = List.of();
    private boolean muted;

    ReplayContext(ReplayHost host, @Nullable ReplayRoom room) {
        super(host);
        this.host = host;
        this.room = room;
        this.log = new ModuleLog(host.module);
    }

    /** @param members in the order in which they came */
    void setMembers(List<Client> members) {
        clients = members.stream()
                .filter(member -> !member.isWatcher())
                .sorted(Comparator.comparingInt(Client::id))
                .toList();
        audience = members.stream()
                .filter(member -> connectionOf(member) instanceof ReplayClient)
                .toList();
    }

    /** While it is, nothing that is sent arrives. */
    void setMuted(boolean now) {
        muted = now;
    }

    @Override
    public String name() {
        return host.module;
    }

    @Override
    public Room room() {
        return room == null ? super.room() : room;
    }

    @Override
    public List<Client> clients() {
        return clients;
    }

    @Override
    public Optional<Client> client(int id) {
        return clients.stream().filter(client -> client.id() == id).findFirst();
    }

    @Override
    protected List<Client> audience() {
        return audience;
    }

    @Override
    protected Client connectionOf(Client client) {
        return client instanceof SeatHandle seat ? Objects.requireNonNullElse(seat.connection(), client) : client;
    }

    @Override
    public void broadcast(Message message) {
        HostedLink.requireFit(message, host.payloadLimit(), room == null);
        send(audience, message);
    }

    @Override
    public void broadcastExcept(Client skipped, Message message) {
        HostedLink.requireFit(message, host.payloadLimit(), room == null);
        send(audience.stream().filter(client -> !client.equals(skipped)).toList(), message);
    }

    @Override
    public void send(Collection<? extends Client> receivers, Message message) {
        Set<ReplayClient> connections = new LinkedHashSet<>(4);
        boolean inEnvelopes = false;
        for (Client receiver : receivers) {
            inEnvelopes |= receiver.usesEnvelopes();
            if (connectionOf(receiver) instanceof ReplayClient connection) {
                connections.add(connection);
            }
        }
        HostedLink.requireFit(message, host.payloadLimit(), inEnvelopes);
        // A recording does not hold what other threads send.
        if (!muted && own.equals(Thread.currentThread())) {
            Payload payload = new Payload(message);
            Transaction.whenCommitted(
                    message.length(), () -> connections.forEach(connection -> connection.deliver(payload)));
        }
    }

    @Override
    public Optional<String> setting(String key) {
        return Optional.ofNullable(settings.get(key));
    }

    @Override
    public Store store() {
        return host.store;
    }

    @Override
    public Log log() {
        return log;
    }

    @Override
    protected Scheduled schedule(Duration delay, Duration period, Function<Instant, RoomEvent> event) {
        Timer timer = new Timer(timersSet.incrementAndGet(), host.now().plus(delay), period, event);
        timers.add(timer);
        return () -> timers.remove(timer);
    }

    /** The next event that falls due by the limit. One whose callback a line has run already reaches nothing. */
    Optional<RoomEvent> nextDue(Instant limit) {
        Timer next = timers.isEmpty() ? null : timers.first();
        if (next == null || next.due.isAfter(limit)) {
            return Optional.empty();
        }
        timers.remove(next);
        Instant now = host.now();
        boolean ranAlready = !next.period.isZero() && next.due.isBefore(now);
        RoomEvent event = next.event.apply(next.due.isBefore(now) ? now : next.due);
        if (!next.period.isZero()) {
            next.due = next.due.plus(next.period.multipliedBy(
                    ranAlready ? 1 + Duration.between(next.due, now).dividedBy(next.period) : 1));
            timers.add(next);
        }
        return ranAlready ? nextDue(limit) : Optional.of(event);
    }

    @Override
    protected void awaitWork(long number, CompletionStage<?> stage) {
        work.put(number, stage);
    }

    @Override
    protected ModuleConnection openCall(long call, Callee callee) {
        List<Object> names = List.of(
                Names.fold(callee.module()), callee.clientName(), callee.room().map(Names::fold));
        if (calls.putIfAbsent(names, call) != null) {
            throw new IllegalStateException("already connected to " + callee.module() + " as " + callee.clientName());
        }
        return new ModuleConnection() {
            @Override
            public boolean send(Message message) {
                HostedLink.requireFit(message, host.payloadLimit(), true);
                return true;
            }

            @Override
            public void close() {
                callEnded(call);
            }
        };
    }

    void callEnded(long call) {
        calls.values().remove(call);
    }
}
