package org.simsa.core.checks;

import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import org.simsa.api.Scheduled;
import org.simsa.spi.guard.CodeOwner;
import org.simsa.spi.guard.Deadline;
import org.simsa.spi.routing.RouterThread;

/** A router thread that is a test's or a check's own, with a clock that moves only when that says so. */
public final class SteppedThread implements RouterThread {
    private static final int LOOKS_BEFORE_SLEEPING = 200;

    private final BlockingQueue<Runnable> tasks = new LinkedBlockingQueue<>();
    private final PriorityBlockingQueue<Alarm> alarms =
            new PriorityBlockingQueue<>(16, Comparator.comparingLong(Alarm::due).thenComparingLong(Alarm::order));
    private final AtomicLong alarmsSet = new AtomicLong();
    private final Instant start;
    private final AtomicLong seeds = new AtomicLong();
    private volatile long now;

    private record Alarm(long due, long order, Runnable task) {}

    public SteppedThread(Instant start) {
        this.start = start;
    }

    @Override
    public void execute(Runnable task) {
        tasks.add(task);
    }

    @Override
    public Scheduled schedule(Duration delay, Runnable task) {
        if (delay.isZero() || delay.isNegative()) {
            FutureTask<Boolean> soon = new FutureTask<>(task, true);
            execute(soon);
            return () -> soon.cancel(false);
        }
        Alarm alarm = new Alarm(now + delay.toNanos(), alarmsSet.incrementAndGet(), task);
        alarms.add(alarm);
        return () -> alarms.remove(alarm);
    }

    /** A test may move between threads, so any thread counts that is not a module's. */
    @Override
    public boolean isCurrent() {
        return CodeOwner.of(Thread.currentThread()).isEmpty();
    }

    @Override
    public long nanoTime() {
        return now;
    }

    @Override
    public Instant now() {
        return start.plusNanos(now);
    }

    @Override
    public long newSeed() {
        return seeds.incrementAndGet();
    }

    /** Runs tasks until none is left and the condition holds; false if that takes longer than the patience. */
    public boolean runUntil(BooleanSupplier condition, Duration patience) {
        Deadline deadline = new Deadline(patience);
        int looks = 0;
        // In this order, since a module queues its answers before it counts as idle.
        while (!(condition.getAsBoolean() && tasks.isEmpty())) {
            if (deadline.hasPassed()) {
                return false;
            }
            try {
                // Most callbacks are over sooner than this thread could be woken.
                Runnable task = ++looks < LOOKS_BEFORE_SLEEPING ? tasks.poll() : tasks.poll(20, TimeUnit.MICROSECONDS);
                if (task != null) {
                    task.run();
                } else {
                    Thread.yield();
                }
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new IllegalStateException("The test was interrupted", e);
            }
        }
        return true;
    }

    /** Moves the clock to the next alarm and queues that; with none due by the limit, moves it there and says false. */
    public boolean moveTowards(long limit) {
        Alarm next = alarms.peek();
        if (next == null || next.due() > limit) {
            now = limit;
            return false;
        }
        if (alarms.remove(next)) {
            now = Math.max(now, next.due());
            execute(next.task());
        }
        return true;
    }
}
