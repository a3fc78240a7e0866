package org.simsa.cluster.majority;

import java.time.Duration;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.simsa.api.StoreException;
import org.simsa.spi.cluster.Fencing;
import org.simsa.spi.guard.Daemons;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the database's lease while this node wants it. It has a thread of its own, since the database may hang. */
final class DatabaseLease implements AutoCloseable {
    /** What this node is to do with the lease. */
    enum Wish {
        HOLD,
        /** Other nodes may be counting on it, so it is left to run out. */
        LET_EXPIRE,
        RELEASE
    }

    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.cluster");
    private static final long PERIOD = TimeUnit.MILLISECONDS.toNanos(250);

    private final String holder = UUID.randomUUID().toString();
    private final Thread worker = Daemons.named("cluster-lease").newThread(this::run);
    private final Supplier<Optional<Fencing>> database;
    private final String cluster;
    private final Duration time;
    private final LongSupplier clock;
    private final Consumer<Thread> start;
    private final LongConsumer onLeased;
    private volatile Wish wish = Wish.LET_EXPIRE;
    private volatile OptionalLong refusedAt = OptionalLong.empty();
    private volatile boolean closed;
    private boolean held;

    /** @param onLeased gets, on the lease's thread, the time at which it was asked for */
    DatabaseLease(
            Supplier<Optional<Fencing>> database,
            String cluster,
            Duration time,
            LongSupplier clock,
            Consumer<Thread> start,
            LongConsumer onLeased) {
        this.database = database;
        this.cluster = cluster;
        this.time = time;
        this.clock = clock;
        this.start = start;
        this.onLeased = onLeased;
    }

    void wish(Wish next) {
        wish = next;
        if (next == Wish.HOLD && worker.getState() == Thread.State.NEW) {
            start.accept(worker);
        }
    }

    /** When the latest request was made, if another node had the lease then. */
    OptionalLong refusedAt() {
        return refusedAt;
    }

    private void run() {
        while (!closed) {
            step();
            LockSupport.parkNanos(PERIOD);
        }
        step();
    }

    /** Carries the wish out once, and blocks on the database. */
    void step() {
        long askedAt = clock.getAsLong();
        Wish now = wish;
        try {
            if (now == Wish.HOLD) {
                held = database.get().orElseThrow().lease(cluster, holder, time);
                if (held) {
                    onLeased.accept(askedAt);
                }
            } else if (now == Wish.RELEASE && held) {
                database.get().orElseThrow().lease(cluster, holder, Duration.ZERO);
                held = false;
            }
            refusedAt = now == Wish.HOLD && !held ? OptionalLong.of(askedAt) : OptionalLong.empty();
        } catch (StoreException | NoSuchElementException down) {
            LOG.debug("The database did not answer about the lease: {}", down.getMessage());
        }
    }

    /** Blocks briefly, so that the last wish is carried out. */
    @Override
    public void close() {
        closed = true;
        LockSupport.unpark(worker);
        try {
            worker.join(500);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
