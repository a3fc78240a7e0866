package org.simsa.weaver;

import java.util.Set;

/** What the weaver can do to a class. */
public enum Rewrite {
    /** Replaces the calls that would harm the server or fail in a bundle, such as {@code System.exit}. */
    HARMFUL_CALLS,
    /** Takes the JDK's clocks and random numbers from the thread's {@code TimeAndChance}. */
    TIME_AND_CHANCE,
    /** Tells the thread's {@code TimeAndChance} of what a recording cannot hold. */
    UNRECORDED_CALLS,
    /** Makes the lambdas of timers and connections serializable, so that a checkpoint can name them. */
    SERIALIZABLE_CALLBACKS,
    /** Lets {@code GivenUpCode} end it. This slows loops down, and is not for a server. */
    GIVE_UP_CHECKS;

    public static final Set<Rewrite> LIBRARY = Set.of(HARMFUL_CALLS);
    public static final Set<Rewrite> REPLAYABLE = Set.of(TIME_AND_CHANCE, UNRECORDED_CALLS, SERIALIZABLE_CALLBACKS);
    public static final Set<Rewrite> SERVED =
            Set.of(HARMFUL_CALLS, TIME_AND_CHANCE, UNRECORDED_CALLS, SERIALIZABLE_CALLBACKS);
    public static final Set<Rewrite> CHECKED = Set.of(values());
}
