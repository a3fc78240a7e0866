package org.simsa.monitoring;

import java.io.IOException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.simsa.deploy.Deployments;
import org.simsa.net.WebHandler;
import org.simsa.net.WebRequest;
import org.simsa.net.WebResponse;
import org.simsa.net.admin.Listeners;
import org.simsa.spi.admin.Administration;
import org.simsa.spi.admin.HealthReport;

/** {@code /metrics}. The Prometheus classes load at the first scrape, so a server that nobody scrapes pays nothing. */
@Component
public final class MetricsPage implements WebHandler {
    private final Supplier<Exposition> opening;
    private @Nullable Exposition exposition;

    @Activate
    public MetricsPage(
            @Reference Administration administration,
            @Reference Listeners listeners,
            @Reference Deployments deployments,
            @Reference HealthReport health) {
        opening = () -> new Exposition(administration, listeners, deployments, health);
    }

    @Override
    public String path() {
        return "/metrics";
    }

    @Override
    public synchronized WebResponse handle(WebRequest request) throws IOException {
        if (exposition == null) {
            exposition = opening.get();
        }
        return exposition.scrape();
    }
}
