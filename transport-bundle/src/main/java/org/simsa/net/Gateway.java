package org.simsa.net;

import java.util.List;
import java.util.Optional;
import org.osgi.annotation.versioning.ConsumerType;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.settings.Setting;

/**
 * Gives a module a port of its own, for another protocol. Register it as a service: the port is open while there is
 * one of its name, and each peer becomes a client of the module, under the server's limits, TLS and flow control.
 *
 * <p>A gateway only frames. Its methods run on the router thread and must not block. It keeps no state: the server
 * owns the connections and asks the newest gateway each time, which is how they outlive a replaced bundle.
 *
 * <p>{@link #name}, {@link #port}, {@link #module}, {@link #endingNuls} and {@link #speaksHttp} are asked once, on another
 * thread. A call that throws or returns null is logged, and ends no more than the peer that it was about. One that takes
 * three seconds is interrupted, and if it still does not return, the server exits.
 */
@ConsumerType
public interface Gateway {
    /** The listener's name, as in {@code tls.listeners}. */
    String name();

    Setting<Integer> port();

    /** The hosted module that its peers become clients of. */
    String module();

    /**
     * For a protocol on plain TCP, how many NULs end each message that we send, 1 or 2; or 0 for no plain TCP. A
     * message from the peer ends at one NUL, and empty ones are skipped.
     */
    default int endingNuls() {
        return 0;
    }

    /** Whether the port serves HTTP. If it serves plain TCP too, a first byte that is a capital letter means HTTP. */
    default boolean speaksHttp() {
        return false;
    }

    /** Whether a request may have an empty target, and NULs may stand between requests. Asked once. */
    default boolean toleratesSloppyHttp() {
        return false;
    }

    /** A plain TCP peer has arrived. {@link GatewaySession#join} it here, or on its first message. */
    default void onOpen(GatewaySession session) {}

    /** A message from a peer, on any kind of session. Empty ones on a socket or WebSocket are skipped. */
    default void onMessage(GatewaySession session, byte[] message) {
        session.toModule(message);
    }

    /** A request from an allowed origin. The server has answered any CORS preflight, and adds the CORS headers. */
    default void onRequest(GatewayRequest request) {
        request.respond(WebResponse.text(404, "There is nothing at this address.\n"));
    }

    /** The answer to a poll. There are no messages if it has waited its time, or must make way for another. */
    default WebResponse pollResponse(GatewaySession session, List<byte[]> messages) {
        return WebResponse.text(501, "This port has no polling.\n");
    }

    /** A message on a WebSocket that is to take over a polling session. */
    default void onUpgradeMessage(GatewayUpgrade upgrade, byte[] message) {
        upgrade.complete();
    }

    /** What to tell a peer when the module threw on its message. */
    default Optional<byte[]> failureNotice(GatewaySession session, String reason) {
        return Optional.empty();
    }

    /** The last message for a peer whose session is ending; {@code sentence} says why. */
    default Optional<byte[]> farewell(GatewaySession session, DisconnectReason reason, String sentence) {
        return Optional.empty();
    }
}
