package org.simsa.cluster;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.simsa.cluster.majority.Term;
import org.simsa.cluster.relay.LocationHost;
import org.simsa.spi.cluster.Fencing;
import org.simsa.spi.guard.Deadline;

/** A hosted module's location on this node, with the term and the epoch that it runs under. For any thread. */
final class HeldLocation {
    /** A former owner that froze in a transaction holds the database's lock for 10 s. */
    private static final Duration TAKEOVER_PATIENCE = Duration.ofSeconds(12);

    private static final Duration WRITE_PATIENCE = Duration.ofSeconds(3);

    final LocationHost host;
    final Term term;
    private volatile Fencing.@Nullable Epoch epoch;

    HeldLocation(LocationHost host, Term term) {
        this.host = host;
        this.term = term;
    }

    /** Once false, it stays false. */
    boolean isValid() {
        return term.holds() && !host.isClosed();
    }

    /** Blocks for that, but goes on without a database that is down: the module's first request then takes ownership. */
    void takeOwnership(Fencing database) {
        Fencing.Epoch begun = database.begin(host.name(), this::isValid);
        epoch = begun;
        Deadline.await(begun.settle().toCompletableFuture(), TAKEOVER_PATIENCE);
    }

    void awaitWrites() {
        Fencing.Epoch current = epoch;
        if (current != null && isValid()) {
            Deadline.await(current.settle().toCompletableFuture(), WRITE_PATIENCE);
        }
    }

    boolean isTakenOver() {
        Fencing.Epoch current = epoch;
        return current != null && current.isTakenOver();
    }
}
