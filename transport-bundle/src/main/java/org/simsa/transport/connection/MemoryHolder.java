package org.simsa.transport.connection;

import java.net.InetAddress;
import org.simsa.spi.DisconnectReason;

/** A peer that takes up room in the server: a socket, or a session that lives between HTTP requests. */
public interface MemoryHolder {
    /** The heap that an idle peer takes, with the router's and its module's records of it. */
    int IDLE_BYTES = 3584;

    String listener();

    InetAddress address();

    /** Checks its deadlines. */
    void tick(long now);

    /** The heap that it takes for as long as it lives, buffers aside. Never changes. */
    default int fixedBytes() {
        return IDLE_BYTES;
    }

    /** What its buffers hold. */
    long heldBytes();

    /** Ends it and frees its buffers at once, because memory is short. */
    void evict();

    void close(DisconnectReason reason);
}
