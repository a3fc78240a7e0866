package org.simsa.cluster;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.simsa.spi.AdminException;
import org.simsa.spi.routing.RouterThread;

/** Lets a thread that may block take steps on the router thread. */
record RouterCalls(RouterThread thread) {
    /** Long enough to outlast the loss of a node in the middle of a step. */
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

    <T> T ask(Supplier<T> question) {
        return await(() -> CompletableFuture.completedFuture(question.get()));
    }

    <T> T await(Supplier<CompletableFuture<T>> step) {
        try {
            return thread.call(step)
                    .thenCompose(result -> result)
                    .orTimeout(PATIENCE.toSeconds(), TimeUnit.SECONDS)
                    .join();
        } catch (CompletionException failure) {
            throw failure.getCause() instanceof AdminException explained
                    ? explained
                    : new AdminException("the cluster did not answer in time.", failure);
        }
    }

    /** False if the time ran out first. */
    boolean waitUntil(Duration limit, BooleanSupplier condition) {
        long deadline = System.nanoTime() + limit.toNanos();
        while (!ask(condition::getAsBoolean)) {
            if (System.nanoTime() - deadline > 0) {
                return false;
            }
            LockSupport.parkNanos(POLL_NANOS);
        }
        return true;
    }
}
