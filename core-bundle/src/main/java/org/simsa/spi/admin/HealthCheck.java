package org.simsa.spi.admin;

import java.util.List;

/**
 * A part of the platform that can say what is wrong with it. Register it as a service: its problems then show in the
 * ready message, {@code diag}, {@code /ready} and the metrics.
 */
public interface HealthCheck {
    /**
     * One thing that is wrong now.
     *
     * @param kind one lower-case word, such as {@code store}
     * @param name what has the problem, as an operator knows it
     * @param sentence the cause, and the way out if there is one
     * @param blocksReadiness whether a load balancer should send its clients elsewhere
     */
    record Problem(String kind, String name, String sentence, boolean blocksReadiness) {}

    /** Empty if all is well. Callable from any thread but the router's; it must not wait for a disk or a network. */
    List<Problem> problems();
}
