package org.simsa.store.jdbc;

import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.simsa.api.StoreException;

/** A session that is opened when it is needed, and again after a failure. For one thread at a time. */
final class ReconnectingSession {
    private static final long PROMPT_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    private final SqlEngine engine;
    private @Nullable JdbcSession session;

    ReconnectingSession(SqlEngine engine) {
        this.engine = engine;
    }

    /** Runs work that does no harm if it is repeated. */
    <T> T use(Function<JdbcSession, T> work) {
        boolean wasOpen = session != null;
        long began = System.nanoTime();
        try {
            return useOnce(work);
        } catch (StoreException failure) {
            // A connection that broke while it was idle fails at once, and says nothing about the database today.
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

    void close() {
        if (session != null) {
            session.close();
            session = null;
        }
    }
}
