package org.simsa.core.hosting;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.simsa.core.delivery.HostServices;
import org.simsa.core.rooms.RoomsSnapshot;
import org.simsa.core.state.StateOrigin;
import org.simsa.core.state.StoredState;
import org.simsa.core.state.bytes.StateBytes;
import org.simsa.core.state.bytes.StateException;
import org.simsa.core.storage.StoredValues;
import org.simsa.spi.AdminException;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.guard.Deadline;
import org.simsa.spi.guard.HeapWatch;
import org.simsa.spi.guard.Stacks;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What a paused version hands to the next.
 *
 * @param responsive false if its thread is stuck, so that it cannot be asked to stop
 */
record StateHandover(StateBytes state, boolean responsive, StateOrigin origin) {

    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.module");

    /** For a start with no version running. */
    static StateHandover of(StateBytes left, StatePolicy policy) {
        return policy == StatePolicy.DROP
                ? new StateHandover(StateBytes.EMPTY, true, StateOrigin.DROPPED)
                : new StateHandover(left, true, left.isEmpty() ? StateOrigin.STORE : StateOrigin.STOPPED);
    }

    /** For a version that stops before the next can look at its state. It serves again if this throws. */
    void requireComplete(ModuleInstance old) {
        Map<String, StateBytes> parts =
                RoomsSnapshot.isOne(state) ? RoomsSnapshot.read(state) : Map.of(StoredValues.NO_ROOM, state);
        try {
            parts.forEach((room, part) -> {
                if (StoredState.isStoredForm(part)) {
                    StoredState.read(part).refusals().forEach((field, what) -> {
                        throw new StateException(
                                StoredValues.inRoom(room.trim(), "the kept field " + field + " holds " + what + "."));
                    });
                }
            });
        } catch (StateException incomplete) {
            throw refuse(old, String.valueOf(incomplete.getMessage()));
        }
    }

    /** The state for another node, which takes it in one piece. The version serves again if this throws. */
    byte[] forAnotherNode(ModuleInstance old) {
        if (!fitsInOnePiece(state)) {
            throw refuse(
                    old,
                    String.valueOf(
                            StateException.noRoom("to send it to another node").getMessage()));
        }
        try (state) {
            return state.toArray();
        }
    }

    /** It is copied once more on its way. */
    static boolean fitsInOnePiece(StateBytes bytes) {
        return bytes.size() < StoredValues.PART_BYTES || HeapWatch.hasRoom(2L * bytes.size(), HeapWatch.SPARING);
    }

    private AdminException refuse(ModuleInstance old, String reason) {
        state.close();
        old.serve();
        return refusal(old, reason, null);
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
            StateBytes state = dropping ? StateBytes.EMPTY : old.snapshot(policy, limit);
            // A version that keeps no fields has not read the stored ones, which the next may want.
            return state.isEmpty() && (dropping || !old.program().keepsFields())
                    ? of(state, policy)
                    : new StateHandover(state, true, StateOrigin.SWAP);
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
        return new StateHandover(
                StateBytes.EMPTY, false, policy == StatePolicy.DROP ? StateOrigin.DROPPED : StateOrigin.STORE);
    }

    static void warnOfStuck(ModuleInstance version) {
        LOG.warn(
                "{} is stuck in a callback, so it can neither hand on its state nor stop cleanly:{}",
                version.source().name(),
                Stacks.frames(version.stack()));
    }

    private static AdminException refusal(ModuleInstance old, String reason, @Nullable Throwable cause) {
        String sentence = "the running version cannot hand on its state: " + reason + " " + old.howToDropState();
        return cause == null ? new AdminException(sentence) : new AdminException(sentence, cause);
    }
}
