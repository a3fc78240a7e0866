package org.simsa.core.hosting;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.AdminException;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.guard.Stacks;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What a paused version hands to the next.
 *
 * @param responsive false if its thread is stuck, so that it cannot be asked to stop
 */
record StateHandover(byte[] state, boolean responsive) {
    static final byte[] NO_STATE = new byte[0];

    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.module");

    /**
     * Pauses the version and takes its state. Blocks for up to {@code module.stuck-time} for each.
     *
     * @throws AdminException if the policy wants a state that cannot be had; the version then serves again
     */
    static StateHandover from(ModuleInstance old, StatePolicy policy, HostServices services) {
        Duration patience = services.settings().get(HostingSettings.STUCK_TIME);
        boolean dropping = policy == StatePolicy.DROP;
        if (!old.pause(dropping ? services.startTime() : patience)) {
            return fromStuck(old, policy, "a callback has not returned");
        }
        try {
            Duration limit = Collections.max(List.of(patience, services.startTime()));
            return new StateHandover(dropping ? NO_STATE : old.snapshot(limit), true);
        } catch (AdminException failure) {
            if (!ModuleInstance.respondsAfter(failure)) {
                return fromStuck(old, policy, "snapshot has not returned");
            }
            old.serve();
            throw refusal(old, String.valueOf(failure.getMessage()), failure.getCause());
        }
    }

    private static StateHandover fromStuck(ModuleInstance old, StatePolicy policy, String what) {
        if (policy == StatePolicy.KEEP && old.mayHaveState()) {
            old.serve();
            throw refusal(old, what + Stacks.place(old.stack()) + " (module.stuck-time).", null);
        }
        warnOfStuck(old);
        return new StateHandover(NO_STATE, false);
    }

    static void warnOfStuck(ModuleInstance version) {
        LOG.warn(
                "{} is stuck in a callback, so it can neither hand on its state nor stop cleanly:{}",
                version.source().name(),
                Stacks.frames(version.stack()));
    }

    private static AdminException refusal(ModuleInstance old, String reason, @Nullable Throwable cause) {
        String sentence = "the running version cannot hand on its state: " + reason + " "
                + wayOut(old.source().name());
        return cause == null ? new AdminException(sentence) : new AdminException(sentence, cause);
    }

    static String wayOut(String module) {
        return "'load --fresh " + module + "' goes on without that state.";
    }
}
