package org.simsa.spi.routing;

import java.time.Instant;
import java.util.Optional;
import org.simsa.spi.replay.RecordingSink;

/**
 * All that a host asks of the server whose clients its modules serve. That server may be in another process. For the
 * host's {@link RouterThread}.
 */
public interface ServerAccess {
    /** Answers through the link's {@code accepted} or {@code refused}. */
    void register(String name, String type, ModuleLink link);

    /** A new version serves, which may have another type, and may have gained or lost its rooms. */
    void update(int mid, String type);

    /** Connects one module to another as its client, as {@link Router#connectGuest} does. */
    void connect(String caller, String clientName, String moduleName, CallLink link);

    /** Whether {@link #register} is known to refuse this name, so that the module need not start to find out. */
    default boolean isTaken(String name) {
        return false;
    }

    /** How long the host has been without its server so far, in which time no player could return. For any thread. */
    default long downNanos() {
        return 0;
    }

    /**
     * Since when the server has taken clients for this host, also while the host was not running. Empty if it does so
     * only while the host runs. For any thread.
     */
    default Optional<Instant> listedSince() {
        return Optional.empty();
    }

    /** Where the recordings of its rooms go, if anywhere. For any thread. */
    default Optional<RecordingSink> recordings() {
        return Optional.empty();
    }

    /** As {@link Directory#skipClientIds}. A server does not let a host in another process use up its ids. */
    default void reserveClientIds(int highest) {}
}
