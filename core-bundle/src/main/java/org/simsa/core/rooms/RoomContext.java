package org.simsa.core.rooms;

import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleConnection;
import org.simsa.api.Room;
import org.simsa.api.Scheduled;
import org.simsa.core.delivery.MailboxTask;
import org.simsa.core.events.RoomEvent;
import org.simsa.core.versions.HostedContext;
import org.simsa.core.versions.ModuleVersion;
import org.simsa.spi.DisconnectReason;

/** The context of one room. It narrows the module's to the room's clients, and puts its events in the room's queue. */
final class RoomContext extends HostedContext {
    private static final int MOST_QUEUED_ANSWER_BYTES = 4 << 20;

    private final RoomInstance room;
    private final RoomsProgram program;
    private volatile List<Client> clients = List.of();

    RoomContext(RoomInstance room, RoomsProgram program, ModuleVersion version) {
        super(version, room::post);
        this.room = room;
        this.program = program;
    }

    void add(Client client) {
        clients = Stream.concat(clients.stream(), Stream.of(client))
                .sorted(Comparator.comparingInt(Client::id))
                .toList();
    }

    /** False if it was not in the room. */
    boolean remove(Client client) {
        List<Client> before = clients;
        clients = without(client);
        return clients.size() < before.size();
    }

    private List<Client> without(Client skipped) {
        return clients.stream().filter(client -> !client.equals(skipped)).toList();
    }

    @Override
    public Room room() {
        return room;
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
    public void broadcast(Message message) {
        send(clients, message);
    }

    @Override
    public void broadcastExcept(Client skipped, Message message) {
        send(without(skipped), message);
    }

    @Override
    protected Scheduled startTimer(long timer, Duration delay, Duration period) {
        if (delay.isZero() || delay.isNegative()) {
            room.post(new RoomEvent.TimerDue(version().now(), timer));
            return () -> {};
        }
        AtomicBoolean queued = new AtomicBoolean();
        return version().link().startTimer(delay, period, () -> {
            // A room that is behind skips ticks.
            if (!queued.getAndSet(true)) {
                RoomEvent due = new RoomEvent.TimerDue(version().now(), timer);
                program.unlessPausing(() -> room.queue().add(() -> {
                    queued.set(false);
                    room.handle(due);
                }));
            }
        });
    }

    @Override
    protected ModuleConnection openCall(long call, String moduleName, String clientName) {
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
        opened.complete(version().link().connect(moduleName, clientName, room.name(), asEvents(call, news)));
        return opened.join();
    }
}
