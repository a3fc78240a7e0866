package org.simsa.spi.guard;

import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.LongSupplier;

/**
 * A time limit that counts only the time in which this process ran. A laptop that slept, or a long garbage collection,
 * must not make healthy code look stuck. For one thread at a time, which asks at least every {@link #STEP}.
 *
 * <p>Under {@code --debug} a deadline never passes, since a breakpoint may hold any code for any time.
 */
public final class Deadline {
    /** How often to ask. A gap of more than two steps is taken for a pause of the process. */
    public static final Duration STEP = Duration.ofMillis(100);

    /** The system property in which {@code --debug} puts the debugger's port. */
    public static final String DEBUG_PROPERTY = "simsa.debug.port";

    private static final boolean LIFTED = System.getProperty(DEBUG_PROPERTY) != null;
    private static final Duration ENDLESS = Duration.ofDays(36_500);

    private final long nanos;
    private final LongSupplier progress;
    private long seenProgress;
    private long leftNanos;
    private long lastAsked = System.nanoTime();

    public Deadline(Duration limit) {
        this(unlessDebugging(limit), () -> 0);
    }

    /** One that starts again whenever the number changes, and that passes under {@code --debug} too. */
    public Deadline(Duration limit, LongSupplier progress) {
        this.nanos = limit.toNanos();
        this.progress = progress;
        seenProgress = progress.getAsLong();
        leftNanos = nanos;
    }

    /** For foreign code on this thread. It starts again while the server is {@link Copying} there. */
    public static Deadline ofThread(Thread thread, Duration limit) {
        return new Deadline(unlessDebugging(limit), () -> Copying.progressOf(thread));
    }

    /** The limit for a wait that a breakpoint can hold up: this one, or a century under {@code --debug}. */
    public static Duration unlessDebugging(Duration limit) {
        return LIFTED ? ENDLESS : limit;
    }

    public boolean hasPassed() {
        long now = System.nanoTime();
        leftNanos -= Math.min(now - lastAsked, 2 * STEP.toNanos());
        lastAsked = now;
        long advanced = progress.getAsLong();
        if (advanced != seenProgress) {
            seenProgress = advanced;
            leftNanos = nanos;
        }
        return leftNanos <= 0;
    }

    /** Blocks until the work has ended, well or badly. False if the limit or an interrupt came first. */
    public static boolean await(Future<?> work, Duration limit) {
        return awaitEvenIfDebugging(work, unlessDebugging(limit));
    }

    /** As {@link #await}, for a caller that goes on unharmed when the limit passes. */
    public static boolean awaitEvenIfDebugging(Future<?> work, Duration limit) {
        return new Deadline(limit, () -> 0).await(work);
    }

    /** Blocks until the work has ended, well or badly. False if this deadline or an interrupt came first. */
    public boolean await(Future<?> work) {
        while (!work.isDone() && !hasPassed()) {
            try {
                work.get(Math.min(STEP.toNanos(), leftNanos), TimeUnit.NANOSECONDS);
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
