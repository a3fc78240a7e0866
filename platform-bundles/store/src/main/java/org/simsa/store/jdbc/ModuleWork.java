package org.simsa.store.jdbc;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.simsa.spi.guard.Daemons;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.guard.Guard;
import org.simsa.spi.guard.StrayThreads;

/** Runs modules' transactions for the {@link Committer}, on a thread that can be given up if one hangs. */
final class ModuleWork {
    /** The work threw or hung. */
    static final class Failed extends RuntimeException {
        private static final long serialVersionUID = 1L;

        final ForeignFailure failure;

        Failed(ForeignFailure failure) {
            super(failure.predicate(), failure);
            this.failure = failure;
        }
    }

    /** Code that still hangs is not run again, or each try would cost a thread and hold up everyone's writes. */
    private final Map<Class<?>, Thread> hanging = new HashMap<>();

    private final Duration limit;
    private ExecutorService executor = Executors.newSingleThreadExecutor(this::newThread);
    private Thread thread = Thread.currentThread();

    ModuleWork(Duration limit) {
        this.limit = limit;
    }

    private Thread newThread(Runnable work) {
        thread = Daemons.named("store-module-work", ModuleWork.class).newThread(work);
        return thread;
    }

    boolean stillHangs(WriteJob<?> job) {
        hanging.values().removeIf(stray -> !stray.isAlive());
        return hanging.containsKey(job.code());
    }

    void run(WriteJob<?> job, JdbcSession session) {
        CompletableFuture<Boolean> result = Guard.submit(executor, () -> {
            job.run(session);
            return true;
        });
        try {
            Guard.await(result, thread, limit);
        } catch (ForeignFailure failure) {
            if (failure.isLate()) {
                giveUp(job, session);
            } else {
                // Report the statement's failure, not the exception that the module turned it into.
                session.requireNoFailure();
            }
            throw new Failed(failure);
        }
    }

    private void giveUp(WriteJob<?> job, JdbcSession session) {
        session.cancel();
        hanging.put(job.code(), thread);
        StrayThreads.add(thread, "a transaction of the module " + job.module);
        executor.shutdownNow();
        executor = Executors.newSingleThreadExecutor(this::newThread);
    }

    void close() {
        executor.shutdown();
    }
}
