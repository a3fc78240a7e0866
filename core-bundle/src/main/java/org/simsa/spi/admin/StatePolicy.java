package org.simsa.spi.admin;

/** What a swap does about the running version's state. */
public enum StatePolicy {
    /** The swap fails if the state cannot be had. */
    KEEP,
    /** As {@link #KEEP}, but a version that is stuck for {@code module.stuck-time} is replaced without its state. */
    KEEP_UNLESS_STUCK,
    /** The new version starts without it. */
    DROP
}
