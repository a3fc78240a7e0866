package org.simsa.cluster.relay;

import java.util.List;

/**
 * The operations between nodes. In a batch, each is followed by a location's id, its arguments' length, and the
 * arguments.
 */
public enum RelayOperation {
    // From a link to a host.
    /** Whether this node has clients of the module, whether it is held, and the clients that the module knows. */
    ATTACH(true),
    DETACH(true),
    INTEREST(true),
    HOLD(true),
    JOIN(true),
    MESSAGE(true),
    LEAVE(true),
    /** Whether a client is away. */
    AWAY(true),
    LIST_ROOMS(true),
    /** Answers PAUSE: nothing more will come. */
    PAUSED(true),
    /** From any node: close the location. */
    END(true),
    /** From the node that ran a module to its successor: the snapshot, and the clients that it knows. */
    STATE(true),

    // From a host to a link.
    /** Answers ATTACH once the module has started, and ends a PAUSE. */
    READY,
    /** Whether new clients wait for PLACE or REFUSE. */
    HAS_ROOMS,
    PLACE,
    REFUSE,
    ROOMS,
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

    // From node to node, with no location.
    CLOSE_CLIENT,
    ASK_VOTE,
    VOTE,
    /** From a successor to the node that it was to take over from: why it did not start. */
    DECLINED,
    FILE_PART,
    FILE_ANSWER;

    static final List<RelayOperation> ALL = List.of(values());

    private final boolean forHost;

    RelayOperation() {
        this(false);
    }

    RelayOperation(boolean forHost) {
        this.forHost = forHost;
    }

    boolean isForHost() {
        return forHost;
    }
}
