package org.simsa.spi.routing;

import org.simsa.spi.DisconnectReason;

/** A connected client's way into the router. */
public interface ClientSession extends ClientInfo {

    int key();

    /** The room that its module has put it in; empty if that has none. */
    String room();

    /** Passes a message to the module. If the module is behind, it waits here and the link is paused. */
    void send(byte[] bytes, int offset, int length);

    /** The size of the messages that wait here. */
    int waitingBytes();

    /** Says that the client is far behind with reading, or has caught up. Its module waits for it, briefly. */
    void setLagging(boolean lagging);

    /** Says that the client's link has broken and it may yet resume, or that it has. */
    default void setAway(boolean away) {}

    /** The client will send no more. Its name is free at once; the link closes when its answers have come. */
    void finish();

    /** Ends the session, and with it the link. */
    void close(DisconnectReason reason);
}
