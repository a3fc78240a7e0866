package org.simsa.core.hosting;

import java.util.concurrent.CompletableFuture;
import org.simsa.core.versions.ModuleSource;
import org.simsa.spi.admin.MessageCounts;
import org.simsa.spi.admin.ModuleStatus;

/** A source that is available to run, and what came of the last attempt to run it. */
final class ModuleCandidate {
    final ModuleSource source;
    final HostedModule module;
    volatile CompletableFuture<String> outcome = new CompletableFuture<>();
    volatile String problem = "";
    volatile boolean withdrawn;

    /** Another node of the cluster runs the module. */
    volatile boolean standby;

    ModuleCandidate(ModuleSource source, HostedModule module) {
        this.source = source;
        this.module = module;
    }

    boolean isCurrent() {
        return module.source() == source;
    }

    /** For a module that is not running. */
    ModuleStatus status() {
        ModuleStatus.State state = !outcome.isDone()
                ? ModuleStatus.State.STARTING
                : problem.isEmpty() ? ModuleStatus.State.STOPPED : ModuleStatus.State.FAILED;
        return status(source, 0, state, problem);
    }

    static ModuleStatus status(ModuleSource source, int mid, ModuleStatus.State state, String problem) {
        return new ModuleStatus(
                mid,
                source.name(),
                source.type(),
                true,
                source.version(),
                source.bundleId(),
                state,
                problem,
                0,
                0,
                new MessageCounts(0, 0),
                0,
                0);
    }
}
