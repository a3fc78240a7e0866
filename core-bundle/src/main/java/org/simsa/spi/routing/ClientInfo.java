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
