package org.simsa.store.jdbc;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.api.StoreException;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.VitalThreads;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one thread that writes. Jobs that arrive during one commit all go into the next transaction, and share one sync
 * to disk.
 */
final class Committer {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.store");
    private static final int MAX_WAITING_BYTES = 16 << 20;
    private static final int MAX_BATCH_JOBS = 5000;
    private static final long CLOSING_MILLIS = 5000;

    private final Deque<WriteJob<?>> waiting = new ArrayDeque<>();
    private final Thread thread = VitalThreads.named("store-writer").newThread(this::run);
    private final SqlEngine engine;
    private final Owners owners;
    private final DatabaseHealth health;
    private final ReconnectingSession connection;
    private final ModuleWork moduleWork;
    private long waitingBytes;
    private boolean closed;
    private @Nullable WriteJob<?> running;

    Committer(SqlEngine engine, Owners owners, DatabaseHealth health, Duration timeout) {
        this.engine = engine;
        this.owners = owners;
        this.health = health;
        this.connection = new ReconnectingSession(engine);
        // Longer than a statement's timeout, so that a wait for a lock is reported as that and not as a hang.
        this.moduleWork = new ModuleWork(timeout.plusSeconds(1));
        thread.start();
    }

    <T> CompletableFuture<T> submit(WriteJob<T> job) {
        try {
            if (!enqueue(job)) {
                job.done.completeExceptionally(new StoreException("The store has stopped."));
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            job.done.completeExceptionally(new StoreException("The wait for the database was interrupted.", e));
        }
        return job.done;
    }

    private synchronized boolean enqueue(WriteJob<?> job) throws InterruptedException {
        while (waitingBytes > MAX_WAITING_BYTES && !closed && Thread.currentThread() != thread) {
            wait();
        }
        if (!closed) {
            waiting.add(job);
            waitingBytes += job.weight;
            notifyAll();
        }
        return !closed;
    }

    /** Empty once it is closed and all is written. */
    private synchronized List<WriteJob<?>> nextBatch() throws InterruptedException {
        while (waiting.isEmpty() && !closed) {
            wait();
        }
        List<WriteJob<?>> batch = new ArrayList<>();
        while (!waiting.isEmpty() && batch.size() < MAX_BATCH_JOBS) {
            // A takeover goes alone: with other modules' rows locked, it could deadlock with the former owner.
            boolean alone = waiting.getFirst().takesOwnership();
            if (!alone || batch.isEmpty()) {
                waitingBytes -= waiting.getFirst().weight;
                batch.add(waiting.removeFirst());
            }
            if (alone) {
                break;
            }
        }
        notifyAll();
        return batch;
    }

    private void run() {
        try {
            for (List<WriteJob<?>> batch = nextBatch(); !batch.isEmpty(); batch = nextBatch()) {
                write(batch);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            connection.close();
            moduleWork.close();
        }
    }

    private void write(List<WriteJob<?>> all) {
        Deque<List<WriteJob<?>>> parts = new ArrayDeque<>(List.of(all));
        while (!parts.isEmpty()) {
            List<WriteJob<?>> batch = parts.removeFirst();
            int split = attempt(batch);
            if (split > 0) {
                parts.addFirst(batch.subList(split, batch.size()));
                parts.addFirst(batch.subList(0, split));
            } else if (batch.stream().anyMatch(job -> !job.done.isDone())) {
                parts.addFirst(batch.stream().filter(job -> !job.done.isDone()).toList());
            }
        }
    }

    /**
     * Tries the jobs in one transaction. Answers at least one of them and returns 0, or returns where to split them: a
     * job is blamed only once it has failed with no other before it.
     */
    private int attempt(List<WriteJob<?>> batch) {
        running = null;
        try {
            connection.use(session -> runAll(session, batch));
        } catch (RuntimeException | Error failure) {
            WriteJob<?> culprit = running;
            if (culprit == null) {
                fail(batch.stream(), health.failed(failure));
                return 0;
            }
            return blame(culprit, batch, failure);
        }
        try {
            connection.useOnce(session -> {
                session.commit();
                session.requireSamePlace();
                return true;
            });
        } catch (RuntimeException | Error failure) {
            FailureKind kind = FailureKind.of(failure, engine);
            // After these failures nothing was committed. A violated deferred constraint is one of them.
            boolean rolledBack =
                    failure instanceof StoreException && (kind == FailureKind.WORK || kind == FailureKind.NO_ROOM);
            if (rolledBack && batch.size() > 1) {
                return batch.size() / 2;
            }
            fail(batch.stream(), rolledBack && kind == FailureKind.WORK ? workFailed(failure) : health.failed(failure));
            return 0;
        }
        batch.forEach(WriteJob::committed);
        return 0;
    }

    private int blame(WriteJob<?> culprit, List<WriteJob<?>> batch, Throwable failure) {
        FailureKind kind = FailureKind.of(failure, engine);
        if (kind == FailureKind.TIMEOUT || (failure instanceof ModuleWork.Failed work && work.failure.isLate())) {
            // Similar jobs would probably each wait for the same timeout, one after the other.
            if (culprit.foreign) {
                LOG.warn(
                        "A transaction of the module {} was given up: {}",
                        Printable.of(culprit.module),
                        Printable.of(String.valueOf(failure.getMessage())));
                fail(
                        batch.stream().filter(job -> job.foreign && job.module.equals(culprit.module)),
                        workFailed(failure));
            } else {
                fail(batch.stream().filter(job -> !job.foreign), health.failed(failure));
            }
            return 0;
        }
        int position = batch.indexOf(culprit);
        if (position == 0) {
            fail(Stream.of(culprit), kind == FailureKind.WORK ? workFailed(failure) : health.failed(failure));
        }
        return position;
    }

    private static StoreException workFailed(Throwable failure) {
        if (failure instanceof ModuleWork.Failed work) {
            return new StoreException(
                    "The work failed: " + work.failure, work.failure.thrown().orElse(work.failure));
        }
        return new StoreException("The work failed: " + failure, failure);
    }

    private static void fail(Stream<WriteJob<?>> jobs, StoreException reason) {
        jobs.forEach(job -> job.done.completeExceptionally(reason));
    }

    private boolean runAll(JdbcSession session, List<WriteJob<?>> batch) {
        running = null;
        session.begin();
        Map<Object, Boolean> permitted = new HashMap<>();
        for (WriteJob<?> job : batch) {
            if (job.module.equals(WriteJob.NO_MODULE)) {
                // The job may change a module's owner, so ownership is checked again.
                permitted.clear();
            }
            OwnerEpoch epoch = job.epoch;
            if (!permitted.computeIfAbsent(
                    epoch == null ? job.module : epoch,
                    first -> epoch == null ? owners.permits(session, job.module) : epoch.permits(session, engine))) {
                job.refuse(Owners.refusal(job.module));
            } else if (job.foreign && moduleWork.stillHangs(job)) {
                job.refuse(new StoreException("The work was not run, since an earlier run of it still hangs."));
            } else {
                run(job, session);
            }
        }
        return true;
    }

    private void run(WriteJob<?> job, JdbcSession session) {
        running = job;
        if (job.foreign) {
            moduleWork.run(job, session);
        } else {
            job.run(session);
        }
        // The work may have caught a statement's failure, which must not be blamed on the next job.
        session.requireNoFailure();
        running = null;
    }

    /** Blocks until the waiting jobs are written, or the time limit has passed. */
    void close() {
        synchronized (this) {
            closed = true;
            notifyAll();
        }
        try {
            thread.join(CLOSING_MILLIS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
