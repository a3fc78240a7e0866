package org.simsa.core.delivery;

import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Scheduled;
import org.simsa.spi.routing.RouterThread;

/** One version's timers. The router thread keeps the time; the tasks run on the version's own thread. */
final class Timers {
    private final Set<Timer> running = ConcurrentHashMap.newKeySet();
    private final VersionLink version;
    private final RouterThread thread;
    private volatile boolean ended;

    Timers(VersionLink version, RouterThread thread) {
        this.version = version;
        this.thread = thread;
    }

    /** With a zero period, the task runs once. */
    Scheduled start(Duration delay, Duration period, Runnable task) {
        Timer timer = new Timer(thread.nanoTime() + delay.toNanos(), period.toNanos(), task);
        running.add(timer);
        if (ended) {
            timer.cancel();
        } else if (delay.isZero() || delay.isNegative()) {
            version.post(version.outstanding(() -> timer.run(version)));
        } else {
            timer.set();
        }
        return timer;
    }

    void cancelAll() {
        ended = true;
        running.forEach(Timer::cancel);
    }

    private final class Timer implements Scheduled, MailboxTask {
        private final long periodNanos;
        private volatile Runnable task;
        private long due;
        private @Nullable Scheduled pending;

        Timer(long due, long periodNanos, Runnable task) {
            this.due = due;
            this.periodNanos = periodNanos;
            this.task = task;
        }

        synchronized void set() {
            if (running.contains(this)) {
                pending = thread.schedule(Duration.ofNanos(due - thread.nanoTime()), () -> version.post(this));
            }
        }

        @Override
        public void run(VersionLink same) {
            if (periodNanos == 0 ? !running.remove(this) : !running.contains(this)) {
                return;
            }
            try {
                task.run();
            } finally {
                if (periodNanos > 0) {
                    // Counting from the last due time keeps the rate steady; the division skips the missed ticks.
                    due += periodNanos * (1 + Math.max(0, thread.nanoTime() - due) / periodNanos);
                    set();
                }
            }
        }

        @Override
        public synchronized void cancel() {
            running.remove(this);
            // The router's queue may hold a cancelled timer for a while, and the task holds the module's state.
            task = () -> {};
            if (pending != null) {
                pending.cancel();
            }
        }
    }
}
