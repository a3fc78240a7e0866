package org.simsa.store.accounts;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.simsa.api.StoreException;
import org.simsa.store.AccountListener;
import org.simsa.store.jdbc.JdbcDatabase;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Completes the removal of accounts. The module that stores data under an account's name may be stopped, or on another
 * server, so a removal stays on record, and is announced on every server, until a listener has discarded that data.
 */
final class Removals {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.store");
    private static final long PERIOD_MILLIS = 1000;
    private static final long LISTENER_SECONDS = 3;
    private static final long CREATION_SECONDS = 3;
    private static final long RECHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

    private record Removal(String realm, String name) {}

    /** Announcing one of these again could discard what the name's next holder has stored by then. */
    private final Set<Removal> underWay = new HashSet<>();

    private final JdbcDatabase database;
    private final AccountListener listener;
    private final Executor thread;
    private boolean planned;
    private volatile boolean closed;

    /** The executor has one thread. */
    Removals(JdbcDatabase database, AccountListener listener, Executor thread) {
        this.database = database;
        this.listener = listener;
        this.thread = thread;
    }

    /** Announces all that is on record. For the executor's thread. */
    void announce() {
        if (closed) {
            return;
        }
        try {
            List<Removal> open = database.read(sql -> sql.query(
                    "SELECT realm, name FROM removed_accounts",
                    row -> new Removal(row.getString(1), row.getString(2))));
            open.stream().filter(underWay::add).forEach(this::announce);
            if (open.isEmpty() && !database.isShareable()) {
                return;
            }
        } catch (StoreException failure) {
            LOG.debug("The removed accounts will be read again", failure);
        }
        announceSoon();
    }

    private void announce(Removal removal) {
        CompletableFuture.completedFuture(removal)
                .thenCompose(same -> listener.accountRemoved(removal.realm(), removal.name()))
                .orTimeout(LISTENER_SECONDS, TimeUnit.SECONDS)
                .thenComposeAsync(
                        discarded -> discarded
                                ? database.write(sql -> new AccountRows(sql, removal.realm()).release(removal.name()))
                                : CompletableFuture.completedFuture(0),
                        thread)
                .whenCompleteAsync((rows, failure) -> underWay.remove(removal), thread);
    }

    /** For the executor's thread. */
    void announceSoon() {
        if (!planned) {
            planned = true;
            CompletableFuture.delayedExecutor(PERIOD_MILLIS, TimeUnit.MILLISECONDS, thread)
                    .execute(() -> {
                        planned = false;
                        announce();
                    });
        }
    }

    /**
     * Blocks until the name is released, for {@link #CREATION_SECONDS} at most, so that a new account works at once.
     */
    void awaitRelease(String realm, String name) {
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(CREATION_SECONDS);
        while (database.read(sql -> new AccountRows(sql, realm).isHeldBack(name)) && System.nanoTime() < deadline) {
            LockSupport.parkNanos(RECHECK_NANOS);
        }
    }

    /** Waits for an announcement that has begun, since it cannot load classes once the framework has stopped. */
    void close() {
        closed = true;
        CompletableFuture.runAsync(() -> {}, thread)
                .completeOnTimeout(null, LISTENER_SECONDS, TimeUnit.SECONDS)
                .join();
    }
}
