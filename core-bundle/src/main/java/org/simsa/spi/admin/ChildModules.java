package org.simsa.spi.admin;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.simsa.spi.routing.RoomStatus;

/** Modules that run in processes of the server's. Register it as a service. Callable from any thread but the router's. */
public interface ChildModules {
    /** One of them, running or not. Each result fails with an exception whose message is a sentence. */
    interface Child {
        /** As it is listed. */
        String name();

        /** As {@link ModuleStates#keptFields}. */
        CompletableFuture<List<ModuleStates.KeptField>> keptFields(String room);

        CompletableFuture<List<RoomStatus>> rooms();

        /** As {@link Administration#reload}. */
        CompletableFuture<Void> reload(StatePolicy policy);

        /** Drops its kept state, so that a version that was refused for that state's sake can start. */
        CompletableFuture<Void> dropState();

        /** As {@link ModuleStates#dropSetAside}. */
        CompletableFuture<Void> dropSetAside(String room);
    }

    /** Completes, in bounded time, when they are listed or a problem says why not. */
    CompletionStage<Void> ready();

    Optional<Child> named(String listedName);

    /** As {@link ModuleStates#rooms}. It blocks briefly. */
    Map<String, List<RoomStatus>> rooms();

    /**
     * Blocks, for bounded time, until they have stored their state and ended, while their clients are still there.
     *
     * @throws AdminException at the end, if some of that state may not be stored
     */
    void stopAll();
}
