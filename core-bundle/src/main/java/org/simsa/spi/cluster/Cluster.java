package org.simsa.spi.cluster;

import java.util.List;
import java.util.function.Supplier;
import org.simsa.spi.AdminException;
import org.simsa.spi.admin.ClientStatus;
import org.simsa.spi.admin.ClusterAdministration;
import org.simsa.spi.routing.Directory;
import org.simsa.spi.routing.MidHistory;
import org.simsa.spi.routing.Router;
import org.simsa.spi.routing.RouterThread;
import org.simsa.spi.settings.Settings;

/** This node's part in a cluster. */
public interface Cluster {
    /** The cluster bundle's service. */
    interface Joiner {
        /**
         * Returns once this node is a member and knows the directory.
         *
         * @throws AdminException if it cannot join
         */
        Cluster join(RouterThread thread, Supplier<Settings> settings, MidHistory mids);
    }

    Directory directory();

    Placement placement();

    /** Begins routing, and returns the router that transports and modules are to use. */
    Router start(LocalRoutes routes, LocalModules modules);

    ClusterAdministration administration();

    /** The clients of the other nodes, as far as they are known here. For the router thread. */
    List<ClientStatus> clientsElsewhere();

    /** Whether the module with this MID is a hosted one, on any node. For the router thread. */
    boolean isHosted(int mid);

    /** Leaves, in bounded time, once what has been said to the other nodes has reached them. */
    void leave();
}
