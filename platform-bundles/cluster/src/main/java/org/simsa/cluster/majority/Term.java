package org.simsa.cluster.majority;

import java.time.Duration;
import java.util.function.LongSupplier;

/** An unbroken time in which this node may act. It ends by itself, even while the process is paused. For any thread. */
public final class Term {
    private final LongSupplier clock;
    private final long began;
    private volatile long until;
    private volatile boolean ended;

    Term(LongSupplier clock, long until) {
        this.clock = clock;
        this.began = clock.getAsLong();
        this.until = until;
    }

    /** Once false, it stays false. */
    public boolean holds() {
        if (clock.getAsLong() - until >= 0) {
            ended = true;
        }
        return !ended;
    }

    public Duration age() {
        return Duration.ofNanos(clock.getAsLong() - began);
    }

    long until() {
        return until;
    }

    void setUntil(long time) {
        until = time;
    }

    void end() {
        ended = true;
    }
}
