package org.simsa.transport.connection;

import java.io.IOException;
import javax.net.ssl.SSLException;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.guard.HeapWatch;

/** Tells what a failure in a connection's pipeline means. */
final class SocketFailures {
    private SocketFailures() {}

    static DisconnectReason reasonFor(Throwable cause) {
        if (ranOutOfMemory(cause)) {
            return DisconnectReason.MEMORY_FULL;
        }
        if (cause instanceof SSLException || cause.getCause() instanceof SSLException) {
            return DisconnectReason.TLS_ERROR;
        }
        return cause instanceof IOException ? DisconnectReason.NETWORK_ERROR : DisconnectReason.SERVER_ERROR;
    }

    /** If so, the heap's watcher is told. */
    static boolean ranOutOfMemory(Throwable failure) {
        boolean ranOut = failure instanceof OutOfMemoryError || failure.getCause() instanceof OutOfMemoryError;
        if (ranOut) {
            HeapWatch.ranOut();
        }
        return ranOut;
    }
}
