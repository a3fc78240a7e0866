package org.simsa.carrier;

import java.util.List;

/**
 * The operations between processes. Each is followed by its target, its arguments' length, and the arguments. Between
 * nodes the target is a location; over a {@link Carrier} it is a module, a connection or an order, as its sender numbered
 * it. Different releases meet, so a new operation goes at the end.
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
    /** Who accepts new clients. */
    ADMISSION,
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
    FILE_ANSWER,

    // Over a carrier alone. A connection also has MESSAGE, HOLD, LEAVE and END, and back SEND, FAILURE and CREDIT.
    /** A module's name, its type and its admission. */
    REGISTER,
    /** A new version's type and admission. */
    UPDATE,
    /** Connects a module to another: the caller's name, the name to appear under, the other's name, a room and a secret. */
    CALL,
    /** Answers REGISTER, with the MID and the listed name, or CALL. */
    ACCEPTED,
    REFUSED,
    /** The server has ended the module or the connection, for this reason. */
    CLOSED,
    /** A sentence for the host's log. */
    NOTICE,
    ORDER,
    ANSWER,
    /** To a host: the names of the modules to record, and {@code record.room-size}. */
    RECORD_MODULES,
    /** A part of a room's recording begins. Its number is the target of this and of the next three. */
    RECORD_BEGIN,
    RECORD_TEXT,
    RECORD_END,
    /** To a host: the server has dropped the part. */
    RECORD_LOST;

    public static final List<RelayOperation> ALL = List.of(values());

    private final boolean forHost;

    RelayOperation() {
        this(false);
    }

    RelayOperation(boolean forHost) {
        this.forHost = forHost;
    }

    public boolean isForHost() {
        return forHost;
    }

    public boolean isAboutRecording() {
        return compareTo(RECORD_MODULES) >= 0 && compareTo(RECORD_LOST) <= 0;
    }
}
