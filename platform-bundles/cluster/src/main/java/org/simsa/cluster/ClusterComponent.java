package org.simsa.cluster;

import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Supplier;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.simsa.cluster.grid.Grid;
import org.simsa.deploy.Deployments;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.cluster.Cluster;
import org.simsa.spi.routing.MidHistory;
import org.simsa.spi.routing.RouterThread;
import org.simsa.spi.settings.Settings;

/** The bundle's one service. */
@Component
public final class ClusterComponent implements Cluster.Joiner {
    private final BundleContext context;

    @Activate
    public ClusterComponent(BundleContext context) {
        this.context = context;
    }

    @Override
    public Cluster join(RouterThread thread, Supplier<Settings> settings, MidHistory mids) {
        Grid grid = new Grid(settings.get());
        try {
            return new ClusterNode(grid, thread, settings, mids, new SharedStore(context), this::deploy);
        } catch (RuntimeException failure) {
            // Leave, so that the other nodes do not count this one.
            grid.close();
            throw failure;
        }
    }

    /** Returns the problem, or an empty text. */
    private String deploy(Path file, StatePolicy policy) {
        return Optional.ofNullable(context.getServiceReference(Deployments.class))
                .map(context::getService)
                .map(deployments -> deployments.deploy(file, policy).problem())
                .orElse("its deployer is not running.");
    }
}
