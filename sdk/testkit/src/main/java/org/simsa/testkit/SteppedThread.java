package org.simsa.testkit;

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
import org.simsa.spi.routing.RouterThread;

/** A router thread that is the test's own, with a clock that moves only when the test says so. */
final class SteppedThread implements RouterThread {
    private final BlockingQueue<Runnable> tasks = new LinkedBlockingQueue<>();
    private final PriorityBlockingQueue<Alarm> alarms =
            new PriorityBlockingQueue<>(16, Comparator.comparingLong(Alarm::due).thenComparingLong(Alarm::order));
    private final AtomicLong alarmsSet = new AtomicLong();
    private final Instant start = Instant.now();
    private final AtomicLong seeds = new AtomicLong();
    private volatile long now;

    private record Alarm(long due, long order, Runnable task) {}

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
    boolean runUntil(BooleanSupplier condition, Duration patience) {
        long deadline = System.nanoTime() + patience.toNanos();
        // In this order, since a module queues its answers before it counts as idle.
        while (!(condition.getAsBoolean() && tasks.isEmpty())) {
            if (System.nanoTime() - deadline > 0) {
                return false;
            }
            try {
                Runnable task = tasks.poll(20, TimeUnit.MICROSECONDS);
                if (task != null) {
                    task.run();
                }
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new IllegalStateException("The test was interrupted", e);
            }
        }
        return true;
    }

    /** Moves the clock to the next alarm and queues that; with none due by the limit, moves it there and says false. */
    boolean moveTowards(long limit) {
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
