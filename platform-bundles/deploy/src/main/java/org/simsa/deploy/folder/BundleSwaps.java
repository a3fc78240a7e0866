package org.simsa.deploy.folder;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.simsa.deploy.artifact.Artifact;
import org.simsa.deploy.artifact.DeployException;
import org.simsa.deploy.runtime.InstalledBundle;
import org.simsa.deploy.runtime.Installer;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.StatePolicy;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Moves a file from the version that runs to the next, and clears away what that leaves. */
final class BundleSwaps {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.deploy");

    private final Installer installer;
    private final DeployJobs jobs;
    private final Collection<DeployedFile> slots;
    private final Map<DeployedFile, Artifact> starting = new HashMap<>();
    /** Replaced bundles, which stay for as long as a running one is wired to them. */
    private final List<InstalledBundle> replaced = new ArrayList<>();

    private long libraryChanges;
    private long succeeded;

    BundleSwaps(Installer installer, DeployJobs jobs, Collection<DeployedFile> slots) {
        this.installer = installer;
        this.jobs = jobs;
        this.slots = slots;
    }

    long libraryChanges() {
        return libraryChanges;
    }

    long succeeded() {
        return succeeded;
    }

    boolean isStarting(DeployedFile slot) {
        return starting.containsKey(slot);
    }

    /** Whether a start that is under way may change what this one would replace. */
    boolean mustWait(DeployedFile slot, Artifact next) {
        return starting.entrySet().stream()
                .anyMatch(other -> other.getValue().competesWith(next)
                        || FileConflicts.runsRivalOf(other.getKey(), next)
                        || FileConflicts.runsRivalOf(slot, other.getValue()));
    }

    void begin(DeployedFile slot, Artifact next) {
        List<InstalledBundle> old = new ArrayList<>();
        List<InstalledBundle> obsolete = new ArrayList<>();
        InstalledBundle retried = slot.stalled != null && slot.stalled.artifact().equals(next) ? slot.stalled : null;
        for (DeployedFile other : slots) {
            if (other.running != null && (other == slot || FileConflicts.runsRivalOf(other, next))) {
                old.add(other.running);
            }
            if (other.stalled != null
                    && (other == slot || other.stalled.artifact().competesWith(next))) {
                obsolete.add(other.stalled);
                other.stalled = null;
            }
        }
        obsolete.remove(retried);
        starting.put(slot, next);
        StatePolicy policy = slot.policy;
        int slowness = 1 << slot.slowRetries;
        AtomicReference<@Nullable InstalledBundle> attempt = new AtomicReference<>();
        jobs.run(
                slot,
                () -> {
                    obsolete.forEach(installer::remove);
                    InstalledBundle installed = retried != null ? retried : installer.install(slot.name, next, old);
                    attempt.set(installed);
                    installer.start(installed, old, policy, slowness);
                    return installed;
                },
                installed -> succeed(slot, installed, old),
                failure -> fail(slot, next, failure, attempt.get(), old.isEmpty()));
    }

    /** Notices a stalled version that has started after all. */
    void checkStalled(DeployedFile slot) {
        InstalledBundle stalled = slot.stalled;
        if (stalled != null && !installer.modulesOf(stalled).isEmpty()) {
            slot.stalled = null;
            succeed(slot, stalled, List.of());
        }
    }

    void dropStalled(DeployedFile slot) {
        if (slot.stalled != null) {
            remove(slot.stalled);
            slot.stalled = null;
        }
    }

    /** Stops what runs for a file that has gone or is set aside. */
    void stop(DeployedFile slot) {
        InstalledBundle running = requireNonNull(slot.running);
        LOG.info("Undeployed {}", Printable.of(slot.name));
        installer.withdraw(running);
        // It stays the slot's until it has stopped, so that a file that returns meanwhile does not meet it half-way.
        starting.put(slot, running.artifact());
        Runnable stopped = () -> {
            starting.remove(slot);
            slot.running = null;
            countIfLibrary(running);
        };
        jobs.run(
                slot,
                () -> {
                    installer.remove(running);
                    return running;
                },
                removed -> stopped.run(),
                failure -> stopped.run());
    }

    /** Uninstalls the replaced bundles that nothing uses any more. */
    void sweep() {
        if (replaced.isEmpty()) {
            return;
        }
        Set<Bundle> used = installer
                .wiring()
                .reachableFrom(slots.stream().flatMap(DeployedFile::bundles).toList());
        for (InstalledBundle old : List.copyOf(replaced)) {
            // A version that is still starting may be wired to it too.
            if (!old.artifact().exportsPackages() || (starting.isEmpty() && !used.contains(old.bundle()))) {
                replaced.remove(old);
                remove(old);
            }
        }
    }

    private void succeed(DeployedFile slot, InstalledBundle installed, List<InstalledBundle> old) {
        starting.remove(slot);
        for (DeployedFile other : slots) {
            if (other.running != null && old.contains(other.running)) {
                other.running = null;
            }
        }
        for (InstalledBundle previous : old) {
            installer.withdraw(previous);
            replaced.add(previous);
            countIfLibrary(previous);
            if (previous.artifact().exportsPackages()) {
                jobs.run(() -> installer.retire(previous));
            }
        }
        countIfLibrary(installed);
        slot.running = installed;
        slot.lastGood = installed.artifact();
        slot.lastGoodFailed = false;
        boolean current = installed.artifact().equals(slot.offered);
        if (current) {
            slot.failure = null;
            succeeded++;
        }
        List<String> modules = installer.modulesOf(installed);
        LOG.info(
                "{} {}{}: {}",
                old.isEmpty() ? "Deployed" : "Swapped in",
                current ? "" : "the last good version of ",
                Printable.of(slot.name),
                Printable.of(modules.isEmpty() ? "a library" : String.join(", ", modules)));
    }

    private void fail(DeployedFile slot, Artifact tried, DeployException failure, @Nullable InstalledBundle attempt, boolean first) {
        starting.remove(slot);
        if (tried.equals(slot.offered)) {
            slot.failure = failure;
        } else {
            slot.lastGoodFailed = true;
            LOG.warn("The last good version of {} cannot start: {}", Printable.of(slot.name), failure.sentence());
        }
        if (attempt != null && first && tried.equals(slot.offered) && installer.mayRecover(attempt)) {
            slot.stalled = attempt;
        } else if (attempt != null) {
            remove(attempt);
        }
    }

    private void remove(InstalledBundle installed) {
        installer.withdraw(installed);
        jobs.run(() -> installer.remove(installed));
    }

    private void countIfLibrary(InstalledBundle installed) {
        if (installed.artifact().exportsPackages()) {
            libraryChanges++;
        }
    }
}
