package org.simsa.spi.admin;

import java.util.List;
import java.util.Optional;
import org.simsa.api.Message;
import org.simsa.spi.AdminException;

/** Looks at and acts on modules and clients. The methods block, briefly, and fail with {@link AdminException}. */
public interface Administration {
    /** By ascending MID, followed by the hosted modules that are deployed but not running. */
    List<ModuleStatus> modules();

    /** By ascending id. */
    List<ClientStatus> clients();

    /** Messages routed since the server started. */
    MessageCounts traffic();

    void kick(int clientId);

    /**
     * Sends a message to all of a module's clients.
     *
     * @return how many there are
     */
    int broadcast(int mid, Message message);

    /** Stops a hosted module or disconnects an alien, and closes its clients. */
    void kill(int mid);

    /** Starts a hosted module that was killed, failed to start or waits for a replacement. */
    void load(String name, StatePolicy policy);

    /** Swaps a hosted module for a new instance of the same code, keeping its clients. */
    void reload(int mid, StatePolicy policy);

    ModuleStates states();

    Trace traceModule(int mid);

    Trace traceClient(int clientId);

    /** Empty unless this server is a node of a cluster. */
    Optional<ClusterAdministration> cluster();

    /**
     * Stops the modules, then closes their clients; nothing connects afterwards. Takes bounded time.
     *
     * @throws AdminException at the end, if kept state has been lost
     */
    void shutdown();
}
