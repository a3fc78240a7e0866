package org.simsa.core.state;

import org.jspecify.annotations.Nullable;

/** One stored object. Each value is null, a boxed primitive, a string, a block of bytes or another node. */
final class StateNode {
    private static final StateShape UNREAD = new StateShape(StateShape.Kind.REFUSED, "an unread object");

    StateShape shape = UNREAD;

    @Nullable
    Object[] values = {};

    /** How many values refer to it. */
    int references;

    // For the search for cycles: the order of its visit, the earliest visit that it leads back to, and the next value.
    int visit;
    int earliest;
    int cursor;
    boolean finished;

    // For building it.
    boolean creating;

    @Nullable
    Object object;
}
