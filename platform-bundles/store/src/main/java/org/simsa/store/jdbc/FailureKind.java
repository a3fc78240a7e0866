package org.simsa.store.jdbc;

import java.sql.SQLException;
import org.simsa.api.StoreException;

/** Why work failed, which decides who else is affected. */
enum FailureKind {
    /** The work's own mistake. */
    WORK,
    /** The work was given up after {@code store.timeout}. */
    TIMEOUT,
    /** The disk is full. Nothing was written, and work that needs no room may still succeed. */
    NO_ROOM,
    /** The database found its own pages damaged. */
    DAMAGE,
    /** The database is out of reach, or takes no writes. */
    DATABASE;

    /** The SQL state by which callers know {@link #NO_ROOM}, on either engine. */
    static final String NO_ROOM_STATE = "53100";

    static FailureKind of(Throwable failure, SqlEngine engine) {
        if (!(failure instanceof StoreException)) {
            return WORK;
        }
        if (!(failure.getCause() instanceof SQLException cause)) {
            return DATABASE;
        }
        if (NO_ROOM_STATE.equals(cause.getSQLState())) {
            return NO_ROOM;
        }
        return JdbcSession.REFUSED_STATE.equals(cause.getSQLState()) ? WORK : engine.kindOf(cause);
    }
}
