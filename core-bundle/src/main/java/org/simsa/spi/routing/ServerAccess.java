package org.simsa.spi.routing;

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

    /** As {@link Directory#skipClientIds}. A server does not let a host in another process use up its ids. */
    default void reserveClientIds(int highest) {}
}
