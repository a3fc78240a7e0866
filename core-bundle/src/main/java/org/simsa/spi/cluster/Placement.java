package org.simsa.spi.cluster;

import org.simsa.spi.AdminException;
import org.simsa.spi.routing.ModuleLink;

/** Decides on which node a hosted module runs. The methods block, and are for a module's lifecycle thread. */
public interface Placement {
    /**
     * Whether the module is to run here now. If not, this node stands by, and may get {@link LocalModules#activate}.
     *
     * @throws AdminException if an alien module has the name
     */
    boolean claim(String name, String type, boolean stateless);

    /** Connects a claimed module's link, gives it the clients that it inherits, and returns the inherited snapshot. */
    byte[] attach(String name, ModuleLink link);

    /** If another node can take over: pauses all the module's clients, and returns true once the link has all they sent. */
    boolean beginHandover(String name);

    /** Sets the snapshot that goes to the next node when the link's session is closed. */
    void handOverState(String name, byte[] snapshot);

    /** This node no longer stands by, nor holds a claim that it has not seated. */
    void withdraw(String name);
}
