package org.simsa.spi.guard;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Foreign code that runs on a thread of its own. {@link Guard#start} makes one. */
public final class GuardedCall<T extends @Nullable Object> {
    private final String subject;
    private final Thread thread;
    private final CompletableFuture<T> result;

    GuardedCall(String subject, Thread thread, CompletableFuture<T> result) {
        this.subject = subject;
        this.thread = thread;
        this.result = result;
    }

    /** Blocks for at most this long, and says whether the call has ended. */
    public boolean endsWithin(Duration time) {
        return Deadline.awaitEvenIfDebugging(result, time);
    }

    /** Blocks until the call ends or the limit passes. A late call is left running. */
    public T await(Duration limit) throws ForeignFailure {
        return Guard.await(result, thread, limit);
    }

    /** Interrupts the call if it still runs. {@link StrayThreads} lists it for as long as it goes on. */
    public void giveUp() {
        if (!result.isDone()) {
            thread.interrupt();
            StrayThreads.add(thread, subject);
        }
    }

    public Thread thread() {
        return thread;
    }
}
