package org.simsa.spi.cluster;

import java.time.Duration;
import java.util.concurrent.CompletionStage;
import java.util.function.BooleanSupplier;

/** What a cluster needs of the database, so that a module has one writer. The store's service; for any thread. */
public interface Fencing {
    /** One stay of a module on this node. Once it has ended, it never writes again. */
    interface Epoch {
        /** Completes when the database knows of this epoch, and has dealt with the writes that were asked for. */
        CompletionStage<?> settle();

        /** Whether a write has found that another server owns the module now, or the store has stopped. */
        boolean isTakenOver();
    }

    /**
     * Files the module's later reads and writes under a new epoch, which takes ownership before the first of them.
     *
     * @param entitled asked before each transaction, on the store's thread; once false, it must stay false
     */
    Epoch begin(String module, BooleanSupplier entitled);

    /** Lets a module that runs on several nodes write with no epoch. */
    void share(String module);

    /**
     * Takes or renews the cluster's lease for this long by the database's clock, unless another holds it. With no time,
     * gives it up. Blocks, and needs PostgreSQL.
     *
     * @throws org.simsa.api.StoreException if the database does not answer
     */
    boolean lease(String cluster, String holder, Duration time);
}
