package org.simsa.store.jdbc;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.simsa.api.StoreException;

/** A session that is opened when it is needed, and again after a failure. For one thread at a time. */
final class ReconnectingSession {
    private static final long PROMPT_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    /** Threads that share the session lock this, and release it with {@link #endTurn}. */
    final ReentrantLock turn = new ReentrantLock(true);

    private final SqlEngine engine;
    private volatile boolean retired;
    private @Nullable JdbcSession session;

    ReconnectingSession(SqlEngine engine) {
        this.engine = engine;
    }

    /** Runs the work on the caller's thread. It may run twice, so it must be safe to repeat. */
    <T> T use(Function<JdbcSession, T> work) {
        boolean wasOpen = session != null;
        long began = System.nanoTime();
        try {
            return useOnce(work);
        } catch (StoreException failure) {
            // A connection that broke while idle fails at once even if the database is up, so try a new one.
            if (wasOpen && System.nanoTime() - began < PROMPT_NANOS) {
                return useOnce(work);
            }
            throw failure;
        }
    }

    <T> T useOnce(Function<JdbcSession, T> work) {
        try {
            if (session == null) {
                session = JdbcSession.open(engine);
            }
            return work.apply(session);
        } catch (RuntimeException | Error failure) {
            close();
            throw failure;
        }
    }

    void endTurn() {
        if (retired) {
            close();
        }
        turn.unlock();
    }

    /** Closes it now, or at the end of the current turn: a request that hangs must not delay the shutdown. */
    void closeWhenFree() {
        retired = true;
        if (turn.tryLock()) {
            endTurn();
        }
    }

    boolean isRetired() {
        return retired;
    }

    void close() {
        if (session != null) {
            session.close();
            session = null;
        }
    }
}
