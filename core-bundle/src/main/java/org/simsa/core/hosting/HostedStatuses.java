package org.simsa.core.hosting;

import org.simsa.core.delivery.HostedLink;
import org.simsa.core.versions.ModuleSource;
import org.simsa.spi.admin.ModuleStatus;

/** Adds what only the host knows to the router's view of a module. */
final class HostedStatuses {
    private HostedStatuses() {}

    static ModuleStatus describe(HostedModule module, ModuleStatus routed) {
        ModuleSource code = module.source();
        HostedLink link = module.link().orElse(null);
        if (code == null || link == null) {
            return routed;
        }
        ModuleInstance version = module.running().orElse(null);
        String problem = version == null
                ? "It has stopped; its clients and its state wait for a replacement."
                : version.lateness();
        ModuleStatus.State state = version == null
                ? ModuleStatus.State.WAITING
                : problem.isEmpty() ? ModuleStatus.State.RUNNING : ModuleStatus.State.STUCK;
        return new ModuleStatus(
                module.mid(),
                routed.name(),
                routed.type(),
                true,
                code.version(),
                code.bundleId(),
                state,
                problem.isEmpty() ? StateProblems.summary(StateProblems.of(module)) : problem,
                routed.workers(),
                routed.clients(),
                routed.traffic(),
                routed.queuedBytes(),
                link.errors().total());
    }
}
