package org.simsa.spi.replay;

import java.time.Instant;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/**
 * Where a module's own calls of the JDK's clocks and random numbers go, while its room is recorded, checked or replayed.
 * The host sets one for the thread that runs the room's callback.
 */
public abstract class TimeAndChance {
    /** An array of one, so that a change takes one look-up. */
    private static final ThreadLocal<@Nullable TimeAndChance[]> CURRENT =
            ThreadLocal.withInitial(() -> new TimeAndChance[1]);

    /** Null if the JDK's own clocks and random numbers are to be used. */
    public static @Nullable TimeAndChance current() {
        return CURRENT.get()[0];
    }

    /** Returns the one that it replaces, for the caller to put back. */
    public static @Nullable TimeAndChance use(@Nullable TimeAndChance source) {
        @Nullable TimeAndChance[] slot = CURRENT.get();
        TimeAndChance before = slot[0];
        slot[0] = source;
        return before;
    }

    public abstract Instant instant();

    public abstract long millis();

    public abstract long nanoTime();

    /** Null leaves the random numbers to the JDK. */
    public abstract @Nullable Random random();

    /**
     * The module is about to use something whose results a recording does not hold. It is called on the module's stack.
     *
     * @param what follows "uses", such as {@code a thread of its own}
     */
    public abstract void cannotReplay(String what);
}
