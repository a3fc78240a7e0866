package org.simsa.monitoring;

import java.util.stream.Collectors;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.simsa.deploy.Deployments;
import org.simsa.net.WebHandler;
import org.simsa.net.WebRequest;
import org.simsa.net.WebResponse;
import org.simsa.spi.AdminException;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.HealthCheck;
import org.simsa.spi.admin.HealthReport;

/** {@code /ready}: 200 while a load balancer should send clients here, and 503 with the reasons while it should not. */
@Component
public final class ReadyPage implements WebHandler {
    private static final int OK = 200;
    private static final int UNAVAILABLE = 503;

    private final HealthReport health;
    private final Deployments deployments;

    @Activate
    public ReadyPage(@Reference HealthReport health, @Reference Deployments deployments) {
        this.health = health;
        this.deployments = deployments;
    }

    @Override
    public String path() {
        return "/ready";
    }

    /** The page needs no login, so it names what is wrong and leaves the details to {@code diag}. */
    @Override
    public WebResponse handle(WebRequest request) {
        if (!deployments.ready().toCompletableFuture().isDone()) {
            return WebResponse.text(UNAVAILABLE, "starting\n");
        }
        try {
            String reasons = health.problems().stream()
                    .filter(HealthCheck.Problem::blocksReadiness)
                    .map(problem -> problem.kind() + " " + Printable.of(problem.name()) + " has a problem; see diag\n")
                    .collect(Collectors.joining());
            return reasons.isEmpty() ? WebResponse.text(OK, "ready\n") : WebResponse.text(UNAVAILABLE, reasons);
        } catch (AdminException e) {
            return WebResponse.text(UNAVAILABLE, e.getMessage() + "\n");
        }
    }
}
