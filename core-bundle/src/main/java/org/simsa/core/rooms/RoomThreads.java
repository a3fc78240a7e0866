package org.simsa.core.rooms;

import java.time.Duration;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.simsa.core.delivery.ModuleThread;
import org.simsa.core.versions.ModuleVersion;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.guard.Guard;
import org.simsa.spi.routing.RouterThread;

/**
 * The threads that one version's rooms share: one for each core, and more while rooms wait behind ones that block.
 * Callable from any thread.
 */
final class RoomThreads {
    static final int MOST_THREADS = 64;

    private static final Duration PATIENCE = Duration.ofMillis(20);
    private static final long IDLE_SECONDS = 30;

    // Not a LinkedTransferQueue, whose timed poll can spin on Java 17 (JDK-8301341).
    private final Queue<RoomQueue> ready = new ConcurrentLinkedQueue<>();
    private final Semaphore readyCount = new Semaphore(0);
    private final Set<Worker> workers = ConcurrentHashMap.newKeySet();
    private final AtomicBoolean checkDue = new AtomicBoolean();
    private final int usual = Runtime.getRuntime().availableProcessors();
    private final ModuleVersion version;
    private final RouterThread clock;
    private volatile boolean closed;

    RoomThreads(ModuleVersion version) {
        this.version = version;
        this.clock = version.services().thread();
    }

    void beginWork() {
        version.link().beginWork();
    }

    void endWork() {
        version.link().endWork();
    }

    void submit(RoomQueue room) {
        ready.add(room);
        readyCount.release();
        if (closed) {
            giveUpReady();
        }
        if (workers.size() < usual) {
            addWorkers(1, usual);
        }
        if (!checkDue.get() && !checkDue.getAndSet(true)) {
            checkLater();
        }
    }

    /** The outbox outlasts this version, and would go on gathering output for rooms that still count as at work. */
    private void giveUpReady() {
        for (RoomQueue room = ready.poll(); room != null; room = ready.poll()) {
            room.stopBeingAwaited();
        }
    }

    private void checkLater() {
        clock.schedule(PATIENCE, this::check);
    }

    /** For the router thread. It keeps the usual number of threads free of rooms that have held theirs all this while. */
    private void check() {
        int held = (int) workers.stream().filter(Worker::isWhereItWas).count();
        checkDue.set(false);
        if (!closed && !ready.isEmpty()) {
            addWorkers(Math.max(1, held), Math.min(MOST_THREADS, usual + held + (held == workers.size() ? held : 0)));
            if (!checkDue.getAndSet(true)) {
                checkLater();
            }
        }
    }

    private synchronized void addWorkers(int wanted, int most) {
        for (int i = 0; i < wanted && workers.size() < most && !closed; i++) {
            Worker worker = new Worker();
            workers.add(worker);
            try {
                worker.thread.start();
            } catch (OutOfMemoryError noThread) {
                // Counted as a worker, it would keep a real one from starting. The next check tries again.
                workers.remove(worker);
                worker.guard.close();
                return;
            }
        }
    }

    /** A sentence about a room that is stuck; empty if none is. */
    String lateness() {
        return workers.stream()
                .map(Worker::lateness)
                .filter(text -> !text.isEmpty())
                .findFirst()
                .orElse("");
    }

    synchronized void close() {
        closed = true;
        giveUpReady();
        for (Worker worker : workers) {
            if (worker.room == null) {
                // It is about to end, and is not to be listed as stray meanwhile.
                worker.thread.setContextClassLoader(null);
            }
            worker.thread.abandon();
        }
    }

    private final class Worker {
        private final ModuleThread thread = new ModuleThread(version.source().name() + "-rooms");
        private final Guard guard =
                new Guard(() -> version.settings().get(HostingSettings.CALLBACK_TIME), this::onLate);
        private volatile @Nullable RoomQueue room;
        private volatile long turns;
        private volatile String lateness = "";
        private long turnsAtLastCheck = -1;

        Worker() {
            thread.setContextClassLoader(version.owner());
            thread.execute(this::work);
        }

        private void work() {
            try (guard) {
                for (RoomQueue next = take(); next != null; next = take()) {
                    room = next;
                    turns = turns + 1;
                    next.takeTurn(this::run);
                    room = null;
                }
            } finally {
                workers.remove(this);
                thread.finish();
            }
        }

        private void run(Runnable task) {
            try {
                if (!closed && version.fault().isEmpty()) {
                    guard.run(RoomThreads.class, "a callback", task::run);
                } else if (task instanceof RoomMessage skipped) {
                    skipped.uncount();
                }
            } catch (ForeignFailure failure) {
                if (closed) {
                    // It was interrupted because its version has ended.
                    return;
                }
                String reason = version.callbackFailed(failure);
                if (task instanceof RoomMessage message) {
                    message.failed(reason);
                }
            }
        }

        private @Nullable RoomQueue take() {
            if (ready.isEmpty()) {
                // On a busy core this lets more rooms become ready, which saves being woken for each of them.
                Thread.yield();
            }
            while (!closed) {
                try {
                    return readyCount.tryAcquire(IDLE_SECONDS, TimeUnit.SECONDS) ? ready.poll() : null;
                } catch (InterruptedException leftOverFromACallback) {
                    // The loop's condition tells whether it was the end.
                }
            }
            return null;
        }

        private boolean isWhereItWas() {
            long before = turnsAtLastCheck;
            turnsAtLastCheck = turns;
            return room != null && before == turnsAtLastCheck;
        }

        private void onLate(Guard.LateCall call) {
            RoomQueue stuck = room;
            if (stuck != null && !call.again()) {
                Duration allowed = version.settings().get(HostingSettings.CALLBACK_TIME);
                stuck.markLate(System.nanoTime() - allowed.toNanos());
                lateness = version.reportLate("A room's callback", call);
            }
        }

        private String lateness() {
            return guard.isLate() ? lateness : "";
        }
    }
}
