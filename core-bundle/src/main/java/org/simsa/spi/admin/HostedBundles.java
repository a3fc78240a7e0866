package org.simsa.spi.admin;

import java.util.List;
import java.util.concurrent.CompletionStage;
import org.simsa.api.SimsaModule;
import org.simsa.spi.AdminException;
import org.simsa.spi.guard.ForeignFailure;

/**
 * The deployer's view of the modules that bundles provide. The core picks up each {@link SimsaModule} service as it
 * is registered, and creates and starts it on a thread of its own. A service whose name is in use replaces the running
 * module if its bundle has the same symbolic name or {@link #allowReplacing} said so, and is refused otherwise.
 */
public interface HostedBundles {
    /** Hears of a bundle that has filled the heap or is ending the server. It must record that before it returns. */
    interface SuspectListener {
        /** @param reason a sentence about "it" */
        void suspect(long bundleId, String reason);
    }

    void setSuspectListener(SuspectListener listener);

    /**
     * Says how the bundle's modules are to start.
     *
     * @param patience how many times {@code module.start-time} each step may take
     */
    void prepare(long bundleId, StatePolicy policy, int patience);

    /**
     * Says which file a bundle was made from, so that the nodes of a cluster can compare their copies.
     *
     * @param saved when it was written, in milliseconds since 1970
     */
    default void identify(long bundleId, String digest, long saved) {}

    /** Lets a bundle that is about to start take over the modules of another. */
    void allowReplacing(long newBundleId, long oldBundleId);

    /**
     * One stage for each module service that the bundle has registered. It completes with the module's name when that
     * serves, or fails with an {@link AdminException} that says why not (its cause is a {@link ForeignFailure} if the module is at fault), in
     * bounded time. After a failure the version that was running still is.
     */
    List<CompletionStage<String>> starts(long bundleId);

    /** Tries again to start the bundle's modules that failed, as when the name they wanted has become free. */
    void retry(long bundleId);

    /**
     * Stops the modules that still run this bundle's code and closes their clients, in bounded time. Call it before
     * uninstalling: a service that merely vanishes leaves its clients waiting {@code deploy.grace} for a replacement.
     */
    CompletionStage<Void> retire(long bundleId);
}
