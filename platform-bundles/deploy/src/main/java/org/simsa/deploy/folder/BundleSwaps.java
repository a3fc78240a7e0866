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
    private final Collection<DeployedFile> deployedFiles;
    private final Map<DeployedFile, Artifact> starting = new HashMap<>();
    /** Replaced bundles, which stay for as long as a running one is wired to them. */
    private final List<InstalledBundle> replaced = new ArrayList<>();

    private long libraryChanges;
    private long succeeded;

    BundleSwaps(Installer installer, DeployJobs jobs, Collection<DeployedFile> deployedFiles) {
        this.installer = installer;
        this.jobs = jobs;
        this.deployedFiles = deployedFiles;
    }

    long libraryChanges() {
        return libraryChanges;
    }

    long succeeded() {
        return succeeded;
    }

    boolean isStarting(DeployedFile deployed) {
        return starting.containsKey(deployed);
    }

    /** Whether a start that is under way may change what this one would replace. */
    boolean mustWait(DeployedFile deployed, Artifact next) {
        return starting.entrySet().stream()
                .anyMatch(other -> other.getValue().competesWith(next)
                        || FileConflicts.runsCompetitorOf(other.getKey(), next)
                        || FileConflicts.runsCompetitorOf(deployed, other.getValue()));
    }

    void begin(DeployedFile deployed, Artifact next) {
        List<InstalledBundle> old = new ArrayList<>();
        List<InstalledBundle> obsolete = new ArrayList<>();
        InstalledBundle stalled = deployed.stalled;
        boolean retries = stalled != null && stalled.artifact().equals(next) && !stalled.isUninstalled();
        InstalledBundle retried = retries ? stalled : null;
        for (DeployedFile other : deployedFiles) {
            if (other.running != null && (other == deployed || FileConflicts.runsCompetitorOf(other, next))) {
                old.add(other.running);
            }
            if (other.stalled != null
                    && (other == deployed || other.stalled.artifact().competesWith(next))) {
                obsolete.add(other.stalled);
                other.stalled = null;
            }
        }
        obsolete.remove(retried);
        starting.put(deployed, next);
        StatePolicy policy = deployed.policy;
        int slowness = 1 << deployed.slowRetries;
        // A last good version is older than the file that is there now.
        long saved = deployed.stamp != null && next.equals(deployed.offered)
                ? deployed.stamp.modified().toMillis()
                : 0;
        AtomicReference<@Nullable InstalledBundle> attempt = new AtomicReference<>();
        jobs.run(
                deployed,
                () -> {
                    obsolete.forEach(installer::remove);
                    InstalledBundle installed = retried != null ? retried : installer.install(deployed.name, next, old);
                    attempt.set(installed);
                    installer.start(installed, old, policy, slowness, saved);
                    return installed;
                },
                installed -> succeed(deployed, installed, old),
                failure -> fail(deployed, next, failure, attempt.get(), old.isEmpty()));
    }

    /** A version that was stopped or uninstalled through OSGi is to be started like one that failed. */
    void noteIfStopped(DeployedFile deployed) {
        if (!deployed.busy && deployed.running != null && deployed.running.isStopped()) {
            dropStalled(deployed);
            deployed.stalled = deployed.running;
            deployed.running = null;
        }
    }

    /** Notices a stalled version that has started after all. */
    void checkStalled(DeployedFile deployed) {
        InstalledBundle stalled = deployed.stalled;
        if (stalled != null && !installer.modulesOf(stalled).isEmpty()) {
            deployed.stalled = null;
            succeed(deployed, stalled, List.of());
        }
    }

    void dropStalled(DeployedFile deployed) {
        if (deployed.stalled != null) {
            remove(deployed.stalled);
            deployed.stalled = null;
        }
    }

    /** Stops what runs for a file that has gone or is set aside. */
    void stop(DeployedFile deployed) {
        InstalledBundle running = requireNonNull(deployed.running);
        LOG.info("Undeployed {}", Printable.of(deployed.name));
        installer.withdraw(running);
        // It stays the file's until it has stopped, so that a file that returns meanwhile does not meet it half-way.
        starting.put(deployed, running.artifact());
        Runnable stopped = () -> {
            starting.remove(deployed);
            deployed.running = null;
            countIfLibrary(running);
        };
        jobs.run(
                deployed,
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
        List<InstalledBundle> current =
                deployedFiles.stream().flatMap(DeployedFile::bundles).toList();
        Set<Bundle> used = installer.wiring().reachableFrom(current);
        for (InstalledBundle old : List.copyOf(replaced)) {
            // A version that is still starting may be wired to it too.
            if (!old.artifact().exportsPackages() || (starting.isEmpty() && !used.contains(old.bundle()))) {
                replaced.remove(old);
                remove(old);
            }
        }
    }

    private void succeed(DeployedFile deployed, InstalledBundle installed, List<InstalledBundle> old) {
        starting.remove(deployed);
        for (DeployedFile other : deployedFiles) {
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
        deployed.running = installed;
        deployed.lastGood = installed.artifact();
        deployed.lastGoodFailed = false;
        boolean current = installed.artifact().equals(deployed.offered);
        if (current) {
            deployed.failure = null;
            succeeded++;
        }
        List<String> modules = installer.modulesOf(installed);
        LOG.info(
                "{} {}{}: {}",
                old.isEmpty() ? "Deployed" : "Swapped in",
                current ? "" : "the last good version of ",
                Printable.of(deployed.name),
                Printable.of(modules.isEmpty() ? "a library" : String.join(", ", modules)));
    }

    private void fail(
            DeployedFile deployed,
            Artifact tried,
            DeployException failure,
            @Nullable InstalledBundle attempt,
            boolean first) {
        starting.remove(deployed);
        if (tried.equals(deployed.offered)) {
            deployed.failure = failure;
        } else {
            deployed.lastGoodFailed = true;
            LOG.warn("The last good version of {} cannot start: {}", Printable.of(deployed.name), failure.sentence());
        }
        if (attempt != null && first && tried.equals(deployed.offered) && installer.mayRecover(attempt)) {
            deployed.stalled = attempt;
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
