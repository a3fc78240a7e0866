package org.simsa.core.hosting;

import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Log;
import org.simsa.api.Message;
import org.simsa.api.ModuleConnection;
import org.simsa.api.ModuleContext;
import org.simsa.api.Room;
import org.simsa.api.Scheduled;
import org.simsa.api.Store;
import org.simsa.core.typed.TypedMessages;
import org.simsa.spi.DisconnectReason;

/** The {@link ModuleContext} of one room. It narrows the version's to the room's clients and the room's queue. */
final class RoomContext implements ModuleContext {
    private final RoomInstance room;
    private final RoomsProgram program;
    private final InstanceContext version;

    /** What ends with the room. Guarded by itself. */
    private final Set<Scheduled> resources = new HashSet<>(2);

    private volatile List<Client> clients = List.of();
    private volatile boolean ended;

    RoomContext(RoomInstance room, RoomsProgram program, InstanceContext version) {
        this.room = room;
        this.program = program;
        this.version = version;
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

    void end() {
        ended = true;
        List<Scheduled> left;
        synchronized (resources) {
            left = List.copyOf(resources);
        }
        left.forEach(Scheduled::cancel);
    }

    private List<Client> without(Client skipped) {
        return clients.stream().filter(client -> !client.equals(skipped)).toList();
    }

    @Override
    public Room room() {
        return room;
    }

    @Override
    public String name() {
        return version.name();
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
        version.send(clients, message);
    }

    @Override
    public void broadcast(String type, @Nullable Object data) {
        broadcast(TypedMessages.of(type, data, version.warnings()));
    }

    @Override
    public void broadcastExcept(Client skipped, Message message) {
        version.send(without(skipped), message);
    }

    @Override
    public void broadcastExcept(Client skipped, String type, @Nullable Object data) {
        broadcastExcept(skipped, TypedMessages.of(type, data, version.warnings()));
    }

    @Override
    public void send(Collection<? extends Client> receivers, Message message) {
        version.send(receivers, message);
    }

    @Override
    public Scheduled after(Duration delay, Runnable task) {
        RoomTimer timer = hold(new RoomTimer(task, true));
        if (delay.isZero() || delay.isNegative()) {
            room.queue().add(timer);
            return timer;
        }
        return timer.drivenBy(version.after(delay, timer::tick));
    }

    @Override
    public Scheduled every(Duration period, Runnable task) {
        RoomTimer timer = new RoomTimer(task, false);
        return hold(timer.drivenBy(version.every(period, timer::tick)));
    }

    @Override
    public <T> void whenDone(CompletionStage<T> work, BiConsumer<@Nullable T, @Nullable Throwable> callback) {
        version.whenDone(work, (result, failure) -> inRoom(() -> callback.accept(result, failure)));
    }

    @Override
    public ModuleConnection connect(String moduleName, String clientName, ModuleConnection.Listener listener) {
        return hold(new RoomConnection(moduleName, clientName, listener));
    }

    @Override
    public Optional<String> setting(String key) {
        return version.setting(key);
    }

    @Override
    public Store store() {
        return version.store();
    }

    @Override
    public Log log() {
        return version.log();
    }

    private void inRoom(Runnable task) {
        room.queue().add(() -> {
            if (!ended) {
                task.run();
            }
        });
    }

    private <T extends Scheduled> T hold(T resource) {
        synchronized (resources) {
            resources.add(resource);
        }
        if (ended) {
            resource.cancel();
        }
        return resource;
    }

    private void drop(Scheduled resource) {
        synchronized (resources) {
            resources.remove(resource);
        }
    }

    /** The version's timer ticks on the version's thread, and this passes each tick on to the room. */
    private final class RoomTimer implements Scheduled, Runnable {
        private final Runnable task;
        private final boolean once;
        private volatile @Nullable Scheduled source;
        private volatile boolean queued;
        private volatile boolean cancelled;

        RoomTimer(Runnable task, boolean once) {
            this.task = task;
            this.once = once;
        }

        RoomTimer drivenBy(Scheduled timer) {
            source = timer;
            if (cancelled) {
                timer.cancel();
            }
            return this;
        }

        /** A room that is behind skips ticks. */
        void tick() {
            if (!queued) {
                queued = true;
                program.unlessPausing(() -> room.queue().add(this));
            }
        }

        @Override
        public void run() {
            queued = false;
            if (!cancelled) {
                if (once) {
                    drop(this);
                }
                task.run();
            }
        }

        @Override
        public void cancel() {
            cancelled = true;
            drop(this);
            Optional.ofNullable(source).ifPresent(Scheduled::cancel);
        }
    }

    /** A connection to another module whose news reach the room's queue. */
    private final class RoomConnection implements ModuleConnection, ModuleConnection.Listener, Scheduled {
        private static final int MOST_QUEUED_BYTES = 4 << 20;

        private final AtomicInteger queuedBytes = new AtomicInteger();
        private final ModuleConnection.Listener listener;
        private final ModuleConnection connection;
        private volatile boolean closed;

        RoomConnection(String moduleName, String clientName, ModuleConnection.Listener listener) {
            this.listener = listener;
            connection = version.connect(moduleName, clientName, room.name(), this);
        }

        @Override
        public boolean send(Message message) {
            return connection.send(message);
        }

        @Override
        public void close() {
            closed = true;
            drop(this);
            connection.close();
        }

        @Override
        public void cancel() {
            close();
        }

        @Override
        public void onMessage(Message message) {
            pass(message.length(), () -> listener.onMessage(message));
        }

        @Override
        public void onError(String reason) {
            pass(reason.length(), () -> listener.onError(reason));
        }

        @Override
        public void onClose(boolean wasConnected, String reason) {
            drop(this);
            inRoom(() -> {
                if (!closed) {
                    listener.onClose(wasConnected, reason);
                }
            });
        }

        private void pass(int length, Runnable news) {
            int cost = length + MailboxTask.OVERHEAD;
            if (queuedBytes.getAndAdd(cost) > MOST_QUEUED_BYTES) {
                connection.close();
                onClose(true, DisconnectReason.SLOW_READER.sentence());
                return;
            }
            inRoom(() -> {
                queuedBytes.addAndGet(-cost);
                if (!closed) {
                    news.run();
                }
            });
        }
    }
}
