package org.simsa.cluster.majority;

import java.time.Duration;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.simsa.spi.cluster.Fencing;

/** The database's row for the lease, by a clock of milliseconds. */
final class SimulatedLease implements Fencing {
    private final LongSupplier clock;
    private String heldBy = "";
    private long end;

    SimulatedLease(LongSupplier clock) {
        this.clock = clock;
    }

    @Override
    public boolean lease(String cluster, String holder, Duration time) {
        if (clock.getAsLong() < end && !heldBy.equals(holder)) {
            return false;
        }
        heldBy = holder;
        end = clock.getAsLong() + time.toMillis();
        return true;
    }

    @Override
    public Epoch begin(String module, BooleanSupplier entitled) {
        throw new UnsupportedOperationException();
    }

    @Override
    public void share(String module) {
        throw new UnsupportedOperationException();
    }
}
