package org.simsa.net.admin;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import org.simsa.spi.AdminException;
import org.simsa.spi.DisconnectReason;

/** The server's listening ports, the console's aside. Callable from any thread but the router's. */
public interface Listeners {
    /**
     * One port.
     *
     * @param name {@code client}, {@code module}, {@code http}, or another protocol's name
     * @param problem why it is not listening, in a sentence; empty if it is
     * @param module the module whose gateway it is; empty for the server's own ports
     */
    record Port(String name, String address, int port, boolean tls, int connections, String problem, String module) {}

    /** Totals since the server started. */
    record Totals(long accepted, long bytesRead, long bytesWritten, Map<DisconnectReason, Long> disconnects) {}

    /**
     * Completes when the client, module and HTTP ports listen. Fails with an {@link AdminException} that names the port
     * and the flag to change if one of them cannot.
     */
    CompletionStage<Void> ready();

    List<Port> ports();

    Totals totals();

    /** What all connections' buffers hold now. */
    long bufferedBytes();

    /** Stops listening, says QUIT to every connection and waits, for bounded time, until that is written. */
    void close();
}
