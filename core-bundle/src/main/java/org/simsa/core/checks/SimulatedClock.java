package org.simsa.core.checks;

/** The JDK's clocks in a check. Each reading is a little later than the last, so that a loop which waits for the clock ends. */
final class SimulatedClock {
    private static final long FIRST_STEP_NANOS = 1000;
    private static final int READINGS_PER_STEP_SIZE = 1000;
    private static final long LARGEST_STEP_NANOS = 10_000_000;

    private long base = Long.MIN_VALUE;
    private long latest = Long.MIN_VALUE;
    private long step;
    private int readings;

    /** @param now the simulated time of day, in nanoseconds, as is the result */
    synchronized long read(long now) {
        if (now != base) {
            base = now;
            step = FIRST_STEP_NANOS;
            readings = 0;
        } else if (++readings % READINGS_PER_STEP_SIZE == 0) {
            step = Math.min(10 * step, LARGEST_STEP_NANOS);
        }
        latest = Math.max(now, latest + step);
        return latest;
    }
}
