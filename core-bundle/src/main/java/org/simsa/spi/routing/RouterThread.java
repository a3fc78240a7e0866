package org.simsa.spi.routing;

import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.simsa.api.Scheduled;

/** The one thread that reads sockets, routes and writes. The transport provides it; the testkit has its own. */
public interface RouterThread extends Executor {
    /** From the router thread itself, the task runs after the current round of reads: that is what makes a batch. */
    @Override
    void execute(Runnable task);

    /** Runs the task on this thread after the delay. Callable from any thread. */
    Scheduled schedule(Duration delay, Runnable task);

    /** The clock that {@link #schedule} goes by. */
    long nanoTime();

    /** The time of day that modules are given. */
    default Instant now() {
        return Instant.now();
    }

    /** The start of a room's random numbers. Callable from any thread. */
    default long newSeed() {
        return new SecureRandom().nextLong();
    }

    /** Whether the caller runs on this thread. */
    boolean isCurrent();

    /** Routing state has no locks, so code that touches it calls this first. */
    default void requireCurrent() {
        if (!isCurrent()) {
            throw new IllegalStateException("This must run on the router thread, not on "
                    + Thread.currentThread().getName());
        }
    }

    /** Runs the work on this thread and hands back its result. */
    default <T> CompletableFuture<T> call(Supplier<T> work) {
        return CompletableFuture.supplyAsync(work, this);
    }
}
