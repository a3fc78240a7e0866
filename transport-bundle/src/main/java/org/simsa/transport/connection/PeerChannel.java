package org.simsa.transport.connection;

import java.net.InetAddress;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.SharedMessages;

/** The way to one peer: a {@link Connection}, or a {@link ResumableChannel} that outlasts several of them. */
public interface PeerChannel {
    Network network();

    InetAddress address();

    /** Queues one frame. */
    void send(Framing framing, byte[] payload, int offset, int length);

    /** Queues a frame for each message from index {@code from} up to but not including {@code to}. */
    void send(Framing framing, SharedMessages messages, int from, int to);

    /** Bytes not yet handed to a socket. */
    long backlog();

    /** Writes what the socket takes now. Safe during a delivery: it calls neither the conversation nor the router. */
    void write();

    boolean hasWrittenWithin(long nanos);

    /** Restarts the clock of {@code flow.stall-time}, for a peer that we ourselves kept from reading. */
    void excuseStall();

    void setPaused(Pause reason, boolean paused);

    /** Starts or stops the clock of {@code limit.connect-time}. */
    void setConnecting(boolean connecting);

    /** Writes what is queued, then closes. */
    void finish(DisconnectReason reason);

    boolean isEnding();
}
