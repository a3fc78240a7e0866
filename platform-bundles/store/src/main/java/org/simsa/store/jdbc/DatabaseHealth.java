package org.simsa.store.jdbc;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.simsa.api.StoreException;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.HealthCheck.Problem;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The database's current problems. It writes the messages for failures, and logs each change of state, not each failed
 * request.
 */
final class DatabaseHealth {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.store");
    private static final long QUIET_NANOS = TimeUnit.SECONDS.toNanos(30);
    private static final int MAX_DAMAGE_REPORTS = 100;
    private static final String KIND = "store";

    /** Sentences, by what is damaged. */
    private final Map<Object, String> damage = new LinkedHashMap<>();

    private final SqlEngine engine;
    private @Nullable String outage;
    private boolean full;
    private boolean reported;
    private long lastReport = System.nanoTime() - QUIET_NANOS;

    DatabaseHealth(SqlEngine engine) {
        this.engine = engine;
    }

    synchronized StoreException failed(Throwable failure) {
        String reason = failure instanceof StoreException ? failure.getMessage() : failure.toString();
        String printable = Printable.of(String.valueOf(reason));
        FailureKind kind = FailureKind.of(failure, engine);
        if (kind == FailureKind.DAMAGE) {
            foundDamage(kind, "The database's own structure is damaged: " + printable + ". Restore a backup.");
        } else {
            full = kind == FailureKind.NO_ROOM;
            outage = "The database cannot be written: " + printable + "."
                    + (full ? " Free some space, or consume, purge or delete queues." : "");
            if (System.nanoTime() - lastReport >= QUIET_NANOS) {
                LOG.error("The database {} failed: {}.", engine.describe(), printable);
                lastReport = System.nanoTime();
                reported = true;
            }
        }
        return new StoreException(
                "The database failed: " + reason + ".",
                kind == FailureKind.NO_ROOM ? new SQLException(reason, FailureKind.NO_ROOM_STATE, failure) : failure);
    }

    /** Call only after a trial write has succeeded: reads and deletions also succeed on a full disk. */
    synchronized void writable() {
        outage = null;
        full = false;
        if (reported) {
            reported = false;
            LOG.info("The database {} works again", engine.describe());
        }
    }

    synchronized boolean isFailing() {
        return outage != null;
    }

    synchronized boolean isFull() {
        return full;
    }

    synchronized void foundDamage(Object subject, String sentence) {
        if ((damage.size() < MAX_DAMAGE_REPORTS || damage.containsKey(subject))
                && damage.put(subject, sentence) == null) {
            LOG.error("{}", sentence);
        }
    }

    synchronized void damageGone(Object subject) {
        damage.remove(subject);
    }

    synchronized List<Problem> problems() {
        List<Problem> problems = new ArrayList<>();
        if (outage != null) {
            problems.add(new Problem(KIND, engine.describe(), outage, true));
        }
        damage.values().forEach(sentence -> problems.add(new Problem(KIND, engine.describe(), sentence, false)));
        return problems;
    }
}
