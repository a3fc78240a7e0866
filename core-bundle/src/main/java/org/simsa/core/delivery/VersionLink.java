package org.simsa.core.delivery;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleConnection;
import org.simsa.api.Scheduled;
import org.simsa.core.atomic.Transaction;
import org.simsa.core.events.Callee;
import org.simsa.core.events.RoomObserver;
import org.simsa.core.state.GoneClient;
import org.simsa.spi.routing.RouterThread;

/**
 * One version's end of its module's {@link HostedLink}: its view of the clients, what it sends them, and its timers and
 * connections. Callable from any thread.
 */
public final class VersionLink {
    /** Guarded by the mailbox. */
    final Queue<MailboxTask> ownTasks = new ArrayDeque<>();

    private final Map<HostedClient, ClientHandle> handles = new ConcurrentHashMap<>();
    private final AtomicInteger outstandingWork = new AtomicInteger();
    private final AtomicInteger roomsAtWork = new AtomicInteger();
    private final SendGate gate = new SendGate();
    private final HostedLink module;
    private final Timers timers;
    private volatile @Nullable EventReceiver receiver;
    private volatile boolean pausing;

    public VersionLink(HostedLink module, RouterThread thread) {
        this.module = module;
        this.timers = new Timers(this, thread);
    }

    public void setReceiver(EventReceiver program) {
        receiver = program;
    }

    EventReceiver receiver() {
        return requireNonNull(receiver);
    }

    /** From now on, what an atomic callback sends waits for its end. */
    public void setAtomic() {
        gate.setAtomic();
    }

    /** As {@link SendGate#setRecorded}. */
    public void setRecorded(Runnable onOtherThread) {
        gate.setRecorded(onOtherThread);
    }

    /** The start has succeeded, so what it sent counts. */
    public void commit() {
        gate.open();
    }

    public void beginReading() {
        pausing = false;
        module.mailbox().setReader(this);
    }

    /** From now on it gets only its own tasks, and nothing once it has no work outstanding. */
    public void finishReading() {
        pausing = true;
        module.mailbox().finishReading();
    }

    /** Mutes the version, and ends its timers and connections. */
    public void release() {
        gate.close();
        timers.cancelAll();
        module.calls().release(this);
        module.mailbox().dropTasksOf(this);
    }

    /** A module's leftover thread may hold this link for ever, and must not hold its rooms with it. */
    public void dropReceiver() {
        receiver = null;
    }

    /** The same object for as long as the client stays, since modules compare clients with {@code ==}. */
    public Client handleOf(HostedClient client) {
        ClientHandle handle = client.lastHandle;
        if (handle == null || !handle.belongsTo(gate)) {
            handle = handles.computeIfAbsent(client, first -> new ClientHandle(client, gate));
            client.lastHandle = handle;
        }
        return handle;
    }

    void forget(HostedClient client) {
        handles.remove(client);
    }

    public List<Client> clients() {
        return module.clients().values().stream().map(this::handleOf).toList();
    }

    public Optional<Client> client(int id) {
        return Optional.ofNullable(module.clients().get(id)).map(this::handleOf);
    }

    public void broadcast(int exceptId, Message message) {
        module.check(message, true);
        RoomObserver recorder = gate.recorder();
        if (recorder != null) {
            Transaction.whenCommitted(() -> recorder.broadcast(exceptId, message));
        }
        if (gate.isOpen()) {
            module.outbox().broadcast(exceptId, message);
        } else {
            gate.pass(message.length(), () -> module.outbox().broadcast(exceptId, message));
        }
    }

    public void send(Collection<? extends Client> clients, Message message) {
        Client[] receivers = clients.toArray(new Client[0]);
        int[] all = new int[receivers.length];
        int count = 0;
        boolean anyEnvelope = false;
        for (Client receiver : receivers) {
            Client client = receiver instanceof SeatHandle seat ? seat.connection() : receiver;
            // The id of one from before a restart may be another's now.
            if (client != null && !(client instanceof GoneClient)) {
                all[count++] = client.id();
            }
            anyEnvelope |= receiver.usesEnvelopes();
        }
        int[] ids = count == all.length ? all : Arrays.copyOf(all, count);
        module.check(message, anyEnvelope);
        if (ids.length > 0) {
            RoomObserver recorder = gate.recorder();
            if (recorder != null) {
                gate.record(recorder, ids, message);
            }
            gate.pass(message.length(), () -> module.outbox().send(ids, message));
        }
    }

    /** Runs the task on the version's thread; with a zero period, once. */
    public Scheduled startTimer(Duration delay, Duration period, Runnable task) {
        return timers.start(delay, period, task);
    }

    /** Runs the work's result on the version's thread. A pause waits for that. */
    public void runWhenDone(CompletableFuture<Runnable> work) {
        MailboxTask task = outstanding(() -> work.join().run());
        work.thenRun(() -> {
            if (!gate.isClosed()) {
                post(task);
            }
        });
    }

    /** @param ownRoom keeps apart the connections that rooms make under the same names */
    public ModuleConnection connect(Callee callee, String ownRoom, ModuleConnection.Listener listener) {
        if (gate.isClosed()) {
            throw new IllegalStateException("this version of the module has been stopped");
        }
        OutgoingConnection call = module.calls().open(this, callee, ownRoom, listener);
        return new ModuleConnection() {
            @Override
            public boolean send(Message message) {
                module.check(message, true);
                return call.send(VersionLink.this, gate, message);
            }

            @Override
            public void close() {
                // A version that is stopping may be followed by one that wants the seat.
                module.calls().close(call, VersionLink.this, !pausing);
            }
        };
    }

    /** Queues work for this version's thread. */
    public void post(MailboxTask task) {
        module.mailbox().postTask(this, task);
    }

    /** Counts work that a pause must wait for; post the returned task when it is time to run the callback. */
    public MailboxTask outstanding(Runnable callback) {
        outstandingWork.incrementAndGet();
        return version -> {
            outstandingWork.decrementAndGet();
            callback.run();
        };
    }

    boolean hasOutstandingWork() {
        return outstandingWork.get() > 0 || hasRoomsAtWork();
    }

    /** A room has tasks, which a pause must wait for until {@link #endWork}. */
    public void beginWork() {
        roomsAtWork.incrementAndGet();
        module.outbox().setGathering(true);
    }

    public void endWork() {
        // In this order, so that whoever sees the rooms idle finds their output already on its way.
        module.outbox().setGathering(false);
        if (roomsAtWork.decrementAndGet() == 0 && pausing) {
            module.mailbox().workEnded();
        }
    }

    boolean hasRoomsAtWork() {
        return roomsAtWork.get() > 0;
    }

    public HostedLink module() {
        return module;
    }
}
