package org.simsa.spi.admin;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.simsa.spi.AdminException;

/** Looks at and acts on the cluster. The methods block, briefly, and fail with {@link AdminException}. */
public interface ClusterAdministration {
    /**
     * One node.
     *
     * @param address its {@code cluster.bind} and {@code cluster.port}, by which it is named everywhere
     * @param modules those that run there
     * @param standby those that it would take over
     * @param state {@code up}, {@code draining}, {@code silent} if it does not answer, or {@code minority} if this node
     *     may not act
     * @param versions its version of each hosted module, by the module's name
     */
    record Node(
            String address,
            boolean self,
            String state,
            int clients,
            List<String> modules,
            List<String> standby,
            Map<String, String> versions) {}

    /** What came of {@link #deployElsewhere} on one node. The problem is empty if the file is deployed there. */
    record Deployment(String address, String problem) {}

    /** Oldest first. */
    List<Node> nodes();

    /** What is wrong with the cluster, or with this node's place in it. */
    List<HealthCheck.Problem> problems();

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
     * @param toOlder whether a module may move to a node that has an older version
     * @return the modules that still run here
     * @throws AdminException if a move fails; the node then accepts clients as it did before
     */
    List<String> drain(boolean draining, boolean toOlder);

    /** Deploys a file or a folder on each of the other nodes, and waits for the outcomes. */
    List<Deployment> deployElsewhere(Path file, StatePolicy policy);
}
