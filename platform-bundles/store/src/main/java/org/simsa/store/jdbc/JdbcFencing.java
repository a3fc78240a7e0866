package org.simsa.store.jdbc;

import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.simsa.spi.Names;
import org.simsa.spi.cluster.Fencing;

/** Epochs and the lease. The lease has a connection of its own, so that no module's transaction can delay it. */
public final class JdbcFencing implements Fencing, AutoCloseable {
    private static final String NOW = "(extract(epoch FROM clock_timestamp()) * 1000)::bigint";

    /** Sent with its commit in one request, so a node that freezes holds no lock. */
    private static final String LEASE = "INSERT INTO cluster_leases VALUES (?, ?, " + NOW + " + ?)"
            + " ON CONFLICT (cluster) DO UPDATE SET holder = excluded.holder, expires = excluded.expires"
            + " WHERE cluster_leases.holder = excluded.holder OR cluster_leases.expires <= " + NOW;

    private final JdbcDatabase database;
    private final ReconnectingSession session;

    public JdbcFencing(JdbcDatabase database) {
        this.database = database;
        this.session = new ReconnectingSession(database.engine);
    }

    @Override
    public Epoch begin(String module, BooleanSupplier entitled) {
        OwnerEpoch epoch = new OwnerEpoch(Names.fold(module), entitled, database.committer);
        database.owners.epochs.put(Names.fold(module), epoch);
        return epoch;
    }

    @Override
    public void share(String module) {
        database.owners.epochs.remove(Names.fold(module));
    }

    @Override
    public boolean lease(String cluster, String holder, Duration time) {
        session.turn.lock();
        try {
            return session.use(sql -> sql.updateAlone(LEASE, cluster, holder, time.toMillis()) == 1);
        } finally {
            session.endTurn();
        }
    }

    @Override
    public void close() {
        session.closeWhenFree();
    }
}
