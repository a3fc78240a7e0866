package org.simsa.core.rooms;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleConnection;
import org.simsa.api.Room;
import org.simsa.api.Scheduled;
import org.simsa.core.delivery.MailboxTask;
import org.simsa.core.delivery.SeatHandle;
import org.simsa.core.events.Callee;
import org.simsa.core.events.RoomEvent;
import org.simsa.core.versions.HostedContext;
import org.simsa.core.versions.ModuleVersion;
import org.simsa.spi.DisconnectReason;

/** The context of one room. It narrows the module's to the room's clients, and puts its events in the room's queue. */
final class RoomContext extends HostedContext {
    private static final int MOST_QUEUED_ANSWER_BYTES = 4 << 20;

    private final RoomInstance room;
    private final RoomsProgram program;

    RoomContext(RoomInstance room, RoomsProgram program, ModuleVersion version) {
        super(version, room::post);
        this.room = room;
        this.program = program;
    }

    @Override
    public Room room() {
        return room.handle();
    }

    @Override
    protected String roomName() {
        return room.name();
    }

    @Override
    public List<Client> clients() {
        return room.members().clients();
    }

    @Override
    public Optional<Client> client(int id) {
        List<Client> sorted = clients();
        int low = 0;
        for (int high = sorted.size(); low < high; ) {
            int middle = (low + high) >>> 1;
            if (sorted.get(middle).id() < id) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low < sorted.size() && sorted.get(low).id() == id ? Optional.of(sorted.get(low)) : Optional.empty();
    }

    @Override
    protected List<Client> audience() {
        return room.members().audience();
    }

    @Override
    protected Client connectionOf(Client client) {
        return client instanceof SeatHandle seat ? Objects.requireNonNullElse(seat.connection(), client) : client;
    }

    @Override
    protected Optional<Instant> firstEndOfHold() {
        return room.members().holds().firstEnd();
    }

    @Override
    public void broadcast(Message message) {
        send(audience(), message);
    }

    @Override
    public void broadcastExcept(Client skipped, Message message) {
        send(audience().stream().filter(client -> !client.equals(skipped)).toList(), message);
    }

    @Override
    protected Scheduled schedule(Duration delay, Duration period, Function<Instant, RoomEvent> event) {
        if (delay.isZero() || delay.isNegative()) {
            room.post(event.apply(version().now()));
            return () -> {};
        }
        AtomicBoolean queued = new AtomicBoolean();
        return version().link().startTimer(delay, period, () -> {
            // A room that is behind skips ticks.
            if (!queued.getAndSet(true)) {
                RoomEvent due = event.apply(version().now());
                program.unlessPausing(() -> room.queue().add(() -> {
                    queued.set(false);
                    room.handle(due);
                }));
            }
        });
    }

    @Override
    protected ModuleConnection openCall(long call, Callee callee) {
        AtomicInteger queuedBytes = new AtomicInteger();
        CompletableFuture<ModuleConnection> opened = new CompletableFuture<>();
        Consumer<RoomEvent> news = event -> {
            int cost = MailboxTask.OVERHEAD
                    + (event instanceof RoomEvent.Answered answer
                            ? answer.message().length()
                            : 0);
            if (queuedBytes.getAndAdd(cost) > MOST_QUEUED_ANSWER_BYTES) {
                opened.thenAccept(ModuleConnection::close);
                room.post(new RoomEvent.CallClosed(event.time(), call, true, DisconnectReason.SLOW_READER.sentence()));
            } else {
                room.queue().add(() -> {
                    queuedBytes.addAndGet(-cost);
                    room.handle(event);
                });
            }
        };
        opened.complete(version().link().connect(callee, room.name(), asEvents(call, news)));
        return opened.join();
    }
}
