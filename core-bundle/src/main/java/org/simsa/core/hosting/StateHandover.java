package org.simsa.core.hosting;

import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.simsa.core.state.StoredState;
import org.simsa.spi.AdminException;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.guard.Deadline;
import org.simsa.spi.guard.Stacks;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What a paused version hands to the next.
 *
 * @param responsive false if its thread is stuck, so that it cannot be asked to stop
 */
record StateHandover(byte[] state, boolean responsive, Origin origin) {
    /** Where the next version's state comes from. */
    enum Origin {
        /** A version that can go on if this state cannot be carried. */
        SWAP,
        /** A version that has stopped, here or on another node. */
        STOPPED,
        /** No version could be asked, so the database has the newest kept fields. */
        STORE,
        /** The administrator wants none. */
        DROPPED
    }

    static final byte[] NO_STATE = new byte[0];

    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.module");

    /** For a start with no version running. */
    static StateHandover of(byte[] left, StatePolicy policy) {
        return policy == StatePolicy.DROP
                ? new StateHandover(NO_STATE, true, Origin.DROPPED)
                : new StateHandover(left, true, left.length > 0 ? Origin.STOPPED : Origin.STORE);
    }

    /** For a version that stops before the next can look at its state. It serves again if this throws. */
    void requireComplete(ModuleInstance old) {
        Collection<byte[]> parts =
                RoomsSnapshot.isOne(state) ? RoomsSnapshot.read(state).values() : List.of(state);
        for (byte[] part : parts) {
            Map<String, String> refusals =
                    StoredState.isStoredForm(part) ? StoredState.read(part).refusals() : Map.of();
            for (Map.Entry<String, String> refused : refusals.entrySet()) {
                old.serve();
                throw refusal(
                        old,
                        Printable.of("the kept field " + refused.getKey() + " holds " + refused.getValue() + "."),
                        null);
            }
        }
    }

    /**
     * Pauses the version and takes its state. Blocks for up to {@code module.stuck-time} for each.
     *
     * @throws AdminException if the policy wants a state that cannot be had; the version then serves again
     */
    static StateHandover from(ModuleInstance old, StatePolicy policy, HostServices services) {
        Duration patience = services.settings().get(HostingSettings.STUCK_TIME);
        boolean dropping = policy == StatePolicy.DROP;
        if (!old.pause(Deadline.unlessDebugging(dropping ? services.startTime() : patience))) {
            return fromStuck(old, policy, "a callback has not returned");
        }
        try {
            Duration limit = Collections.max(List.of(patience, services.startTime()));
            return dropping ? of(NO_STATE, policy) : new StateHandover(old.snapshot(policy, limit), true, Origin.SWAP);
        } catch (AdminException failure) {
            if (!ModuleInstance.respondsAfter(failure)) {
                return fromStuck(old, policy, "snapshot has not returned");
            }
            old.serve();
            throw refusal(old, String.valueOf(failure.getMessage()), failure.getCause());
        }
    }

    private static StateHandover fromStuck(ModuleInstance old, StatePolicy policy, String what) {
        if (policy == StatePolicy.KEEP && old.program().mayHaveState()) {
            old.serve();
            throw refusal(old, what + Stacks.place(old.stack()) + " (module.stuck-time).", null);
        }
        warnOfStuck(old);
        return new StateHandover(NO_STATE, false, policy == StatePolicy.DROP ? Origin.DROPPED : Origin.STORE);
    }

    static void warnOfStuck(ModuleInstance version) {
        LOG.warn(
                "{} is stuck in a callback, so it can neither hand on its state nor stop cleanly:{}",
                version.source().name(),
                Stacks.frames(version.stack()));
    }

    private static AdminException refusal(ModuleInstance old, String reason, @Nullable Throwable cause) {
        String sentence = "the running version cannot hand on its state: " + reason + " "
                + old.source().howToDropState();
        return cause == null ? new AdminException(sentence) : new AdminException(sentence, cause);
    }
}
