package org.simsa.spi.routing;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.spi.DisconnectReason;

/** The router's way to one client. The delivering methods only queue: they never call back into the router. */
public interface ClientLink {
    /** As {@link Client#address}. */
    String address();

    /** As {@link Client#transport}. */
    String transport();

    /** As {@link Client#usesEnvelopes}. */
    default boolean usesEnvelopes() {
        return true;
    }

    /** The room that the client asks for, with an empty name for any; absent if it says nothing of rooms. */
    default Optional<String> wantedRoom() {
        return Optional.empty();
    }

    /** What makes it the same player each time. It goes no further than the router. */
    default Optional<String> secret() {
        return Optional.empty();
    }

    default JoinRequest request() {
        return JoinRequest.PLAIN;
    }

    /** Guests with the same owner may share a name, as connections with the same key do. */
    default @Nullable Object nameOwner() {
        return null;
    }

    /** Comes before any delivery. */
    void accepted(ClientSession session);

    void refused(Refusal refusal);

    void deliver(byte[] bytes, int offset, int length);

    /** Delivers messages that other clients get too, from index {@code from} up to but not including {@code to}. */
    default void deliver(SharedMessages messages, int from, int to) {
        for (int i = from; i < to; i++) {
            deliver(messages.bytes(), messages.offset(i), messages.length(i));
        }
    }

    /** The module could not handle one of this client's messages. */
    void moduleFailed(String reason);

    /** Stop reading from the client, or go on. Messages already read may still be passed on. */
    void setPaused(boolean paused);

    /** The session is over: write what is queued, then close. */
    void closed(DisconnectReason reason);
}
