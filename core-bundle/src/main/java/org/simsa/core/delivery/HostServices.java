package org.simsa.core.delivery;

import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;
import org.simsa.core.storage.StoreHolder;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.cluster.Placement;
import org.simsa.spi.routing.RouterThread;
import org.simsa.spi.routing.ServerAccess;
import org.simsa.spi.settings.Settings;

/** What a host gives each of its modules. The placement is present in a cluster. */
public record HostServices(
        ServerAccess server,
        RouterThread thread,
        Supplier<Settings> currentSettings,
        StoreHolder storage,
        Optional<Placement> placement,
        HostAdvice advice) {
    public Settings settings() {
        return currentSettings.get();
    }

    public Duration startTime() {
        return settings().get(HostingSettings.START_TIME);
    }
}
