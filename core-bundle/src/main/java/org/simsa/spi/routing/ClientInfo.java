package org.simsa.spi.routing;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;

/** A client as a module's link sees it. In a cluster, its connection may be on another node. */
public interface ClientInfo {
    int id();

    String name();

    /** As {@link Client#address}. */
    String address();

    /** As {@link Client#transport}. */
    String transport();

    /** As {@link Client#usesEnvelopes}. */
    boolean usesEnvelopes();

    /** As {@link ClientLink#wantedRoom}. */
    default Optional<String> wantedRoom() {
        return Optional.empty();
    }

    /** As {@link Client#player}. */
    String player();

    /** Whether it has sent a secret, so that it can be the same player again. */
    default boolean hasSecret() {
        return false;
    }

    /** False for a player whose name the router has left to the module, and which others may have too. */
    default boolean ownsName() {
        return true;
    }

    default JoinRequest request() {
        return JoinRequest.PLAIN;
    }

    /** Whether it has gone on purpose or was kicked. It is asked at {@link ModuleLink#leave}. */
    default boolean givesUpSeat() {
        return false;
    }

    /** Whether its connection is not accepted until {@link ModuleSession#place}. */
    default boolean awaitsRoom() {
        return false;
    }

    /** The room that it was in before its module came here from another node; empty if there was none. */
    default String formerRoom() {
        return "";
    }

    /** What the module's link keeps for this client, to spare it a look-up for each message. */
    @Nullable
    Object attachment();

    void attach(Object attachment);
}
