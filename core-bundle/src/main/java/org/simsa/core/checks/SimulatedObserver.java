package org.simsa.core.checks;

import java.time.Instant;
import org.simsa.core.events.RoomObserver;
import org.simsa.core.events.RoomRandom;
import org.simsa.spi.guard.ForeignFailure;

/** Gives a checked room's own code its clocks, all from one reading of the time of day. */
abstract class SimulatedObserver extends RoomObserver {
    private final CheckState checkState;

    SimulatedObserver(RoomRandom chance, CheckState checkState) {
        super(chance);
        this.checkState = checkState;
    }

    /** In nanoseconds since 1970. */
    abstract long readClock();

    @Override
    public final Instant instant() {
        return Instant.ofEpochSecond(0, readClock());
    }

    @Override
    public final long millis() {
        return instant().toEpochMilli();
    }

    @Override
    public long nanoTime() {
        return readClock();
    }

    @Override
    public void cannotReplay(String what) {}

    @Override
    public final void noted(ForeignFailure failure) {
        checkState.explain(failure);
    }
}
