package org.simsa.classroom.students;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import org.simsa.classroom.files.ClassFailure;
import org.simsa.classroom.process.ClassThreads;
import org.slf4j.LoggerFactory;

/** Runs the changes to one student one after another, on a thread of the student's own, so that they hold up no other. */
final class StudentTurns {
    private static final int MOST_WAITING = 4;

    /** Work that a request waits for. */
    interface Question<T> {
        T answer() throws IOException;
    }

    private final ThreadPoolExecutor thread = ClassThreads.pool("student", 1, Integer.MAX_VALUE);
    private final Semaphore waiting = new Semaphore(MOST_WAITING);
    private final Semaphore turn = new Semaphore(1);
    private final String student;
    private final Runnable afterEach;
    private volatile boolean closed;

    /** @param afterEach runs at the end of each turn */
    StudentTurns(String student, Runnable afterEach) {
        this.student = student;
        this.afterEach = afterEach;
    }

    /** For the server's own work, which is left out once the student is closed. A failure is logged. */
    CompletableFuture<Void> execute(Runnable task) {
        return CompletableFuture.runAsync(
                        () -> inTurn(() -> {
                            if (!closed) {
                                task.run();
                            }
                            return true;
                        }),
                        thread)
                .exceptionally(failure -> {
                    LoggerFactory.getLogger("org.simsa.class").error("A task for {} failed", student, failure);
                    return null;
                });
    }

    /** @throws ClassFailure if too many requests wait already */
    <T> CompletableFuture<T> ask(Question<T> question) {
        if (!waiting.tryAcquire()) {
            throw new ClassFailure(
                    429, student + " has " + MOST_WAITING + " changes under way already. Wait for them.");
        }
        return CompletableFuture.supplyAsync(
                () -> {
                    try {
                        return inTurn(() -> {
                            if (closed) {
                                throw new ClassFailure(
                                        503, "The server is stopping, or " + student + " has been removed.");
                            }
                            return question.answer();
                        });
                    } finally {
                        waiting.release();
                    }
                },
                thread);
    }

    private <T> T inTurn(Question<T> question) {
        turn.acquireUninterruptibly();
        try {
            return question.answer();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            giveBack();
        }
    }

    /** Takes the turn for the calling thread, if no change is under way. */
    boolean borrow() {
        return turn.tryAcquire();
    }

    void giveBack() {
        try {
            afterEach.run();
        } finally {
            turn.release();
        }
    }

    /** No further change begins. Completes when the one under way has ended. */
    CompletableFuture<?> close() {
        closed = true;
        return turn.availablePermits() > 0 && thread.getActiveCount() == 0
                ? CompletableFuture.allOf()
                : execute(() -> {});
    }

    boolean isClosed() {
        return closed;
    }
}
