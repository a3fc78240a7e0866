package org.simsa.net;

import java.util.Map;
import org.osgi.annotation.versioning.ProviderType;
import org.simsa.spi.DisconnectReason;

/** One peer of a {@link Gateway}: a socket, a WebSocket, or a series of HTTP requests. For the router thread. */
@ProviderType
public interface GatewaySession {
    /** Names a polling session in later requests. It cannot be guessed. */
    String id();

    /** What {@link #join} was given, or an empty string before that. */
    String transport();

    /**
     * Makes the peer a client of the module, unless it is already. If the module is not running, the session ends.
     *
     * @param transport what the module sees as {@code Client.transport()}, and may choose a dialect by
     */
    void join(String transport);

    /** Passes a message to the module, after {@link #join}. It may hold any bytes. */
    void toModule(byte[] message);

    /** Sends a message of the gateway's own, behind those that the module has sent. */
    void toPeer(byte[] message);

    /**
     * For a WebSocket whose peer may not know pings: sends one now, and does not take the peer for dead until it has
     * answered one. Then {@link Gateway#onMessage} is given this message, unless it is empty. Does nothing on others.
     */
    default void probe(byte[] onAnswer) {}

    /** Ends the session, once what was sent to the peer has reached it. */
    void close(DisconnectReason reason);

    /** Where the gateway keeps the little that it must remember about this peer. */
    Map<String, String> notes();
}
