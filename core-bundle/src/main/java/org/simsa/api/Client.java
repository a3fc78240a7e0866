package org.simsa.api;

import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ProviderType;

/**
 * One connection to a module; or in a module that {@linkplain Rooms#hold holds seats}, one seat. Safe to keep, to use as a
 * map key and to call from any thread. Implemented by the server alone.
 */
@ProviderType
public interface Client {
    /**
     * Never reused while the server runs, and unchanged when the module is replaced: store this in a snapshot. A held seat
     * keeps its id even through a restart, and no other client of its room gets it.
     */
    int id();

    /** The name it connected under. Connections that share a key may share a name. */
    String name();

    /**
     * A text of 32 characters that is the same whenever the same secret connects to this module, also after a restart. It
     * differs between modules, and does not reveal the secret. For a client without a secret it is never seen again.
     *
     * @since 1.2
     */
    default String player() {
        throw new UnsupportedOperationException("Only the server implements this");
    }

    /**
     * Whether it asks only to {@linkplain Rooms#watchers watch}. No method but the {@link Admit} one meets such a client.
     *
     * @since 1.2
     */
    default boolean isWatcher() {
        return false;
    }

    /** The peer's IP address, or an empty string for a client that is itself a hosted module. */
    String address();

    /**
     * How it is connected: {@code tcp} or {@code websocket} on the SIMSA protocol, {@code module} for another hosted
     * module, or a name chosen by another protocol's port.
     */
    String transport();

    /**
     * Whether its messages travel in SIMSA envelopes, and so must not hold an envelope tag. False only for clients of
     * another protocol's port.
     */
    boolean usesEnvelopes();

    /**
     * Sends a message, or does nothing if the client has gone. Waits while receivers are far behind, which is how a
     * fast module is slowed down rather than its messages dropped.
     *
     * @throws IllegalArgumentException if the message is over the server's payload limit, or holds an envelope tag
     *     (see {@link Message#escaped})
     */
    void send(Message message);

    /** Sends text as UTF-8, as {@link #send(Message)} does. */
    default void send(String text) {
        send(Message.of(text));
    }

    /**
     * Sends {@code {"type":TYPE,"data":DATA}}. The data becomes JSON as a {@link Shared} field does.
     *
     * @throws IllegalArgumentException if the data cannot, or the type is {@code reply}, {@code state} or {@code patch}
     * @since 1.1
     */
    default void send(String type, @Nullable Object data) {
        throw new UnsupportedOperationException("Only the server implements this");
    }

    /**
     * Closes the connection once what was sent to it has been written, and gives up a held seat. {@link
     * SimsaModule#onLeave} follows.
     */
    void disconnect();
}
