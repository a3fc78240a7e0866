package org.simsa.monitoring;

import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.simsa.deploy.Deployments;
import org.simsa.net.WebHandler;
import org.simsa.net.WebRequest;
import org.simsa.net.WebResponse;
import org.simsa.spi.AdminException;
import org.simsa.spi.admin.Administration;

/** {@code /health}: 200 while the server routes messages, and 503 with the reason while it does not. */
@Component
public final class HealthPage implements WebHandler {
    private static final int OK = 200;
    private static final int UNAVAILABLE = 503;

    private final Administration administration;
    private final Deployments deployments;

    @Activate
    public HealthPage(@Reference Administration administration, @Reference Deployments deployments) {
        this.administration = administration;
        this.deployments = deployments;
    }

    @Override
    public String path() {
        return "/health";
    }

    /** A broken module does not count: restarting the server would not mend it, and would cost everyone else. */
    @Override
    public WebResponse handle(WebRequest request) {
        if (!deployments.ready().toCompletableFuture().isDone()) {
            return WebResponse.text(UNAVAILABLE, "starting\n");
        }
        try {
            // The router thread answers this, which shows that it is alive.
            administration.modules();
            return WebResponse.text(OK, "ok\n");
        } catch (AdminException e) {
            return WebResponse.text(UNAVAILABLE, e.getMessage() + "\n");
        }
    }
}
