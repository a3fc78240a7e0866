package org.simsa.spi.routing;

import org.simsa.spi.DisconnectReason;

/** The way from a client to its module, without what only a router knows of that client. */
public interface CallSession {
    /** Passes a message to the module. If the module is behind, it waits here and the link is paused. */
    void send(byte[] bytes, int offset, int length);

    /** The size of the messages that wait here. */
    int waitingBytes();

    /** Says that the client is far behind with reading, or has caught up. Its module waits for it, briefly. */
    void setLagging(boolean lagging);

    /** The client will send no more. Its name is free at once; the link closes when its answers have come. */
    void finish();

    /** As {@link #finish}, and it gives up a held seat. */
    void quit();

    /** Ends the session, and with it the link. */
    void close(DisconnectReason reason);
}
