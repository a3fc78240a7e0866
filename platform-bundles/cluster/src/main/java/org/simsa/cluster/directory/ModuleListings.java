package org.simsa.cluster.directory;

import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** What the relay needs of the shared directory. For the router thread; nothing blocks. */
public interface ModuleListings {
    /** Sets the one listener, which runs on the router thread after each change. */
    void onChange(Runnable listener);

    Collection<ListedModule> all();

    Optional<ListedModule> withMid(int mid);

    /**
     * Completes on the router thread, with the listings that the name has afterwards.
     *
     * @param withState whether the location that takes its place is to wait for a snapshot
     */
    CompletableFuture<List<ListedModule>> removeLocation(String name, ModuleLocation location, boolean withState);

    /** As {@link #removeLocation}, but the location's node gets the module back if its successor does not start. */
    CompletableFuture<List<ListedModule>> moveLocation(String name, ModuleLocation location, boolean toOlder);
}
