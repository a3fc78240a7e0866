package org.simsa.spi.admin;

import java.util.List;

/** All that is wrong with the server now. The ready message, {@code diag}, {@code /ready} and the metrics show it. */
public interface HealthReport {
    /** Blocks briefly. Callable from any thread but the router's. */
    List<HealthCheck.Problem> problems();
}
