package org.simsa.store.jdbc;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.simsa.spi.admin.HealthCheck;
import org.simsa.spi.guard.VitalThreads;
import org.simsa.store.Sql;

/** Checks the database at intervals, so that its problems are reported and cleared even while nobody uses it. */
public final class StoreMonitor implements HealthCheck, AutoCloseable {
    private static final long CLOSING_SECONDS = 2;
    private static final String MESSAGES = "messages";
    private static final String LOG_FILE = "log";

    private final ScheduledExecutorService thread =
            Executors.newSingleThreadScheduledExecutor(VitalThreads.named("store-monitor"));
    private final SqlEngine engine;
    private final DatabaseHealth health;

    /** A connection of its own, so that a check that waits for a lock delays no request. */
    private final ReconnectingSession connection;

    private boolean hasWritten;

    public StoreMonitor(JdbcDatabase database, Duration period) {
        this.engine = database.engine;
        this.connection = new ReconnectingSession(engine);
        this.health = database.health;
        thread.scheduleWithFixedDelay(VitalThreads.task(this::look), 0, period.toMillis(), TimeUnit.MILLISECONDS);
    }

    @Override
    public List<Problem> problems() {
        return health.problems();
    }

    private void look() {
        try {
            if (!hasWritten || health.isFailing()) {
                boolean wasFull = health.isFull();
                connection.use(session -> inTransaction(session, () -> writeAndTakeBack(session)));
                connection.use(session -> inTransaction(session, () -> session.requireRoom(wasFull)));
                health.writable();
                hasWritten = true;
            }
            connection.use(session -> session.requireRoom(false));
        } catch (RuntimeException failure) {
            health.failed(failure);
        }
        reportDamagedLog();
        try {
            connection.use(this::reportDamagedMessages);
        } catch (RuntimeException failure) {
            health.failed(failure);
        }
    }

    private static boolean inTransaction(JdbcSession session, Runnable work) {
        session.begin();
        work.run();
        session.commit();
        return true;
    }

    /** No module has the empty name. */
    private static void writeAndTakeBack(Sql sql) {
        sql.update("INSERT INTO module_values (module, name, content) VALUES ('', ?, ?)", new byte[1], new byte[1]);
        sql.update("DELETE FROM module_values WHERE module = '' AND name = ?", new byte[1]);
    }

    private void reportDamagedLog() {
        Optional<Path> copy = engine.damagedLog();
        if (copy.isEmpty()) {
            health.damageGone(LOG_FILE);
        } else {
            health.foundDamage(
                    LOG_FILE,
                    "The write-ahead log was damaged, and the writes behind the damage are lost. Delete its" + " copy, "
                            + copy.get() + ", to end this report.");
        }
    }

    private long reportDamagedMessages(JdbcSession session) {
        session.requireSamePlace();
        // MQServer moves a damaged message to a box whose key starts with d.
        long messages = session.query(
                        "SELECT count(*) FROM mq_messages WHERE box >= 'd' AND box < 'e'", row -> row.getLong(1))
                .get(0);
        if (messages == 0) {
            health.damageGone(MESSAGES);
        } else {
            health.foundDamage(
                    MESSAGES,
                    messages + " stored message(s) failed the checksum and were not delivered. 'queue peek .damaged'"
                            + " shows them, and 'queue purge .damaged' discards them.");
        }
        return messages;
    }

    /** Blocks until a running check ends, since that cannot load classes once the framework has stopped. */
    @Override
    public void close() {
        thread.execute(connection::close);
        thread.shutdown();
        try {
            thread.awaitTermination(CLOSING_SECONDS, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
