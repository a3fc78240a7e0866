package org.simsa.spi.admin;

/** Modules that run in processes of the server's. Register it as a service, to be stopped while their clients are there. */
public interface ChildModules {

    /** Blocks, for bounded time, until they have stored their state and ended. */
    void stopAll();
}
