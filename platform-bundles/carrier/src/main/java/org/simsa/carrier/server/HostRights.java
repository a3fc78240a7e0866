package org.simsa.carrier.server;

/** What the server lets one host do. It is asked on the router thread. */
public interface HostRights {
    /** The student whose host it is; empty for anybody else's. */
    String owner();

    /** Whether the server started it itself, for the owner's pushed modules. */
    boolean isPushed();

    /** How many connections its modules may have to others. */
    int mostCalls();

    /**
     * Returns the name under which a module of this name is to be listed.
     *
     * @throws AdminException with the reason, if it may not be
     */
    String admit(String name);

    /** Whether its link is broken for now. */
    default boolean isAway() {
        return false;
    }

    /** A client has joined or left one of its modules. If that module is asleep, the client waits for it. */
    default void clientsChanged(boolean asleep) {}

    /** The router has refused or ended a module that was asleep. */
    default void unlisted(String name, boolean byAdministrator) {}
}
