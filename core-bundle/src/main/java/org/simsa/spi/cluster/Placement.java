package org.simsa.spi.cluster;

import org.simsa.spi.routing.ModuleLink;

/** Decides on which node a hosted module runs. The methods block, and are for a module's lifecycle thread. */
public interface Placement {
    /**
     * How a move ended.
     *
     * @param stays whether the module has its place and its clients back
     * @param problem why it failed; empty if another node serves
     */
    record MoveResult(boolean stays, String problem) {}

    /**
     * Whether the module is to run here now. If not, this node stands by, and may get {@link LocalModules#activate}.
     *
     * @throws AdminException if an alien module has the name
     */
    boolean claim(String name, String type, boolean stateless, CodeVersion version);

    /** Connects a claimed module's link, gives it the clients that it inherits, and returns the inherited snapshot. */
    byte[] attach(String name, ModuleLink link);

    /**
     * The module has started, so its clients may send, and the node that it came from may stop its own instance.
     *
     * @throws AdminException if this node has lost the module meanwhile
     */
    void confirm(String name);

    /** A claimed module did not start, so its place goes to another node. False if the cluster had taken it anyway. */
    boolean decline(String name, String reason);

    /** Tells the other nodes which version runs here now. */
    void announce(String name, CodeVersion version);

    /** If another node can take over: pauses all the module's clients, waits briefly for what they sent, and returns true. */
    boolean beginHandover(String name);

    /** Whether the link has all that the paused clients sent. */
    boolean isQuiet(String name);

    /** Lets the paused clients go on. */
    void cancelHandover(String name);

    /** After {@link #beginHandover}: has another node start with this snapshot, and takes the link back if that fails. */
    MoveResult move(String name, byte[] snapshot, ModuleLink link, boolean toOlder);

    /** Sets the snapshot that goes to the next node when the link's session is closed. */
    void handOverState(String name, byte[] snapshot);

    /** Waits briefly for the module's writes, since those that are left when its session closes will fail. */
    void awaitWrites(String name);

    /** This node no longer stands by, nor holds a claim whose module has not started. */
    void withdraw(String name);
}
