package org.simsa.transport.connection;

import org.simsa.spi.DisconnectReason;

/** The protocol spoken on a {@link Connection}. */
public interface Conversation {
    /** The connection is in its pipeline, and nothing has been read yet. */
    default void begin() {}

    /** The connection is within the limits, and will be served. */
    default void admitted() {}

    /** Whether it may be asked for a monitoring page, and so is read briefly even when the server is full. */
    default boolean servesMonitoring() {
        return false;
    }

    /** Returns where it stopped, which is before the end only if the connection no longer {@link Connection#reads}. */
    int read(byte[] data, int from, int to);

    /** A WebSocket message is complete. */
    default void endOfMessage() {}

    /** The layer below has met something it cannot read past. */
    default void unreadable(String reason) {
        close(DisconnectReason.PROTOCOL_ERROR);
    }

    /** The peer is closing on purpose, unlike one whose link breaks. */
    default void peerIsLeaving() {}

    /** The peer will send no more, but may still be reading. */
    default void endOfInput() {
        close(DisconnectReason.PEER_CLOSED);
    }

    /** The connection must end: say goodbye, leave the router, and call {@link Connection#finish}. */
    void close(DisconnectReason reason);

    /** Whether the peer is in the middle of a long request, and will read nothing until it has sent all of that. */
    default boolean isReceivingUpload() {
        return false;
    }

    /** The backlog may have changed. */
    default void flushed() {}

    /** Called a few times a second, with how long the peer has been silent. */
    default void tick(long silentNanos) {}

    /** The heap that it holds for this connection. */
    long heldBytes();
}
