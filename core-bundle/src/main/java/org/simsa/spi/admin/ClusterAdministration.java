package org.simsa.spi.admin;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.simsa.spi.AdminException;

/** Looks at and acts on the cluster. The methods block, briefly, and fail with {@link AdminException}. */
public interface ClusterAdministration {
    /**
     * One node.
     *
     * @param address its {@code cluster.bind} and {@code cluster.port}, by which it is named everywhere
     * @param modules those that run there
     * @param standby those that it would take over
     */
    record Node(
            String address, boolean self, boolean draining, int clients, List<String> modules, List<String> standby) {}

    /** Oldest first. */
    List<Node> nodes();

    /** What is wrong with the cluster as a whole, in a sentence. */
    Optional<String> problem();

    /** The addresses of the nodes where each module runs, by MID. */
    Map<Integer, String> nodesOfModules();

    /** The address of each client's node, by id. */
    Map<Integer, String> nodesOfClients();

    /** Whether this node refuses new clients. Does not block. */
    boolean isDraining();

    /** What this node has sent to the others. */
    long bytesSent();

    /**
     * Makes this node refuse new clients and hand over its hosted modules; or undoes the refusing and stands by again.
     *
     * @return the modules that still run here
     */
    List<String> drain(boolean draining);
}
