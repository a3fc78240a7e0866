package org.simsa.core.hosting;

import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.cluster.Placement;
import org.simsa.spi.routing.Router;
import org.simsa.spi.routing.RouterThread;
import org.simsa.spi.settings.Settings;

/** What every hosted module needs from the server around it. The placement is present in a cluster. */
public record HostServices(
        Supplier<Router> currentRouter,
        RouterThread thread,
        Supplier<Settings> currentSettings,
        StoreHolder storage,
        Optional<Placement> placement,
        DeployedVersions versions) {
    Router router() {
        return currentRouter.get();
    }

    Settings settings() {
        return currentSettings.get();
    }

    Duration startTime() {
        return settings().get(HostingSettings.START_TIME);
    }
}
