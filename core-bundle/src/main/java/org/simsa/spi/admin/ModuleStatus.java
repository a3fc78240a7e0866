package org.simsa.spi.admin;

/**
 * A module at one moment.
 *
 * @param mid 0 for a hosted module that is not running
 * @param version the bundle's version; empty for an alien
 * @param bundleId the bundle that provides a hosted module; -1 for an alien
 * @param problem why the state is not {@code RUNNING}, or else the first of its {@link ModuleStates#problems}, in a sentence; empty when there is nothing to say
 * @param errors exceptions thrown by a hosted module's callbacks
 */
public record ModuleStatus(
        int mid,
        String name,
        String type,
        boolean hosted,
        String version,
        long bundleId,
        State state,
        String problem,
        int workers,
        int clients,
        MessageCounts traffic,
        long queuedBytes,
        long errors) {

    /** The same, for a module that another node hosts. */
    public ModuleStatus asHosted() {
        return new ModuleStatus(
                mid,
                name,
                type,
                true,
                version,
                bundleId,
                state,
                problem,
                workers,
                clients,
                traffic,
                queuedBytes,
                errors);
    }

    /** What a module is doing. */
    public enum State {
        STARTING,
        RUNNING,
        /** One callback has run for longer than {@code module.callback-time}. */
        STUCK,
        /** Its service has gone; its clients and their messages wait for a replacement. */
        WAITING,
        STOPPED,
        FAILED
    }
}
