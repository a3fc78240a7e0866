package org.simsa.spi.guard;

import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * A time limit that counts only the time in which this process ran. A laptop that slept, or a long garbage collection,
 * must not make healthy code look stuck. For one thread at a time, which asks at least every {@link #STEP}.
 */
public final class Deadline {
    /** How often to ask. A gap of more than two steps is taken for a pause of the process. */
    public static final Duration STEP = Duration.ofMillis(100);

    private long leftNanos;
    private long lastAsked = System.nanoTime();

    public Deadline(Duration limit) {
        leftNanos = limit.toNanos();
    }

    public boolean hasPassed() {
        long now = System.nanoTime();
        leftNanos -= Math.min(now - lastAsked, 2 * STEP.toNanos());
        lastAsked = now;
        return leftNanos <= 0;
    }

    /** Blocks until the work has ended, well or badly. False if the limit or an interrupt came first. */
    public static boolean await(Future<?> work, Duration limit) {
        Deadline deadline = new Deadline(limit);
        while (!work.isDone() && !deadline.hasPassed()) {
            try {
                work.get(Math.min(STEP.toNanos(), deadline.leftNanos), TimeUnit.NANOSECONDS);
            } catch (ExecutionException | CancellationException | TimeoutException endedOrNotYet) {
                // The loop's condition tells which.
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                break;
            }
        }
        return work.isDone();
    }
}
