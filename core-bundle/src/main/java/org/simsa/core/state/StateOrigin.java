package org.simsa.core.state;

/** Where a starting version's state comes from. */
public enum StateOrigin {
    /** A version that can go on if this state cannot be carried. */
    SWAP,
    /** A version that has stopped, here or on another node. */
    STOPPED,
    /** No version could be asked, so the database has the newest kept fields. */
    STORE,
    /** The database, for a room that an earlier version could not start. None of its clients is still there. */
    SET_ASIDE,
    /** The administrator wants none. */
    DROPPED
}
