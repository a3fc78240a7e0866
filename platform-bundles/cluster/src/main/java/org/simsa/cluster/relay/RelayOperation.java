package org.simsa.cluster.relay;

import java.util.List;

/**
 * The operations between nodes. In a batch, each is followed by a location's id, its arguments' length, and the
 * arguments.
 */
enum RelayOperation {
    // From a link to a host.
    /** Whether this node has clients of the module, whether it is held, and the clients that the module knows. */
    ATTACH,
    DETACH,
    INTEREST,
    HOLD,
    JOIN,
    MESSAGE,
    LEAVE,
    /** Answers PAUSE: nothing more will come. */
    PAUSED,
    /** From any node: close the location. */
    END,

    // From a host to a link.
    /** Answers ATTACH. */
    READY,
    /** The module has taken this much from one client, or with id 0 from all. */
    CREDIT,
    ADMIT,
    SEND,
    SEND_LIST,
    BROADCAST,
    FAILURE,
    KICK,
    PAUSE,
    /** The location has closed, and nothing more will come. */
    DONE,

    /** From the node that ran a module to its successor: the snapshot. */
    STATE,
    /** From any node to a client's, with no location. */
    CLOSE_CLIENT,
    /** From a link to a host: whether a client is away. */
    AWAY;

    static final List<RelayOperation> ALL = List.of(values());

    boolean isForHost() {
        return compareTo(END) <= 0 || this == AWAY;
    }
}
