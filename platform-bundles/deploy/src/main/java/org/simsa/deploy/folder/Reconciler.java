package org.simsa.deploy.folder;

import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.simsa.deploy.Deployments.FileStatus;
import org.simsa.deploy.Deployments.Totals;
import org.simsa.deploy.artifact.Artifact;
import org.simsa.deploy.artifact.ArtifactStore;
import org.simsa.deploy.artifact.DeployException;
import org.simsa.deploy.artifact.FileNames;
import org.simsa.deploy.artifact.MavenLibraries;
import org.simsa.deploy.artifact.Packager;
import org.simsa.deploy.runtime.InstalledBundle;
import org.simsa.deploy.runtime.Installer;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.settings.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Compares the folder with what runs, and takes the next step for each file. It never waits. */
final class Reconciler {
    /** A file is read once it has been left alone for this long. */
    static final Duration QUIET = Duration.ofMillis(60);

    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.deploy");
    /** A file that has changed does not wait longer for the compilation of its earlier text. */
    private static final Duration OUTDATED_COMPILE = Duration.ofSeconds(1);
    /** Libraries that import each other would otherwise be installed anew in turn for ever. */
    private static final int MAX_REWIRINGS = 8;
    /** A start that was merely slow is tried this many times more, each with twice the time. */
    private static final int MAX_SLOW_RETRIES = 2;

    private final DeployDirectory folder;
    private final ArtifactStore store;
    private final Installer installer;
    private final Packager packager;
    private final DeployJobs jobs;
    private final Supplier<Settings> settings;
    private final Map<String, DeployedFile> deployedFiles = new TreeMap<>();
    private final BundleSwaps swaps;
    private Set<Path> keptBundles = Set.of();
    private boolean storeUsed = true;
    private boolean firstScan = true;
    private boolean firstReads = true;
    private boolean compilerWarm;
    private long failed;

    Reconciler(
            DeployDirectory folder,
            ArtifactStore store,
            MavenLibraries maven,
            Installer installer,
            DeployJobs jobs,
            Supplier<Settings> settings) {
        this.folder = folder;
        this.store = store;
        this.installer = installer;
        this.packager = new Packager(
                store, installer.wiring(), maven, () -> settings.get().get(HostingSettings.COMPILE_TIME));
        this.jobs = jobs;
        this.settings = settings;
        this.swaps = new BundleSwaps(installer, jobs, deployedFiles.values());
    }

    void recallLastRun() {
        installer.removeLeftovers();
        store.loadLastGood().forEach((name, good) -> fileNamed(name).lastGood = good);
    }

    /** The file may have changed although its size and time have not. */
    void touched(String name) {
        DeployedFile deployed = deployedFiles.get(name);
        if (deployed != null && !deployed.isGone()) {
            deployed.unread = true;
            deployed.changedAt = System.nanoTime();
        }
    }

    /** The console asks for this file to be started, even if it failed or was set aside before. */
    void request(String name, StatePolicy policy, boolean anew) {
        DeployedFile deployed = fileNamed(name);
        deployed.policy = policy;
        deployed.startAnew |= anew || deployed.failure != null || policy == StatePolicy.DROP;
        swaps.noteIfStopped(deployed);
        clearFaults(deployed);
        touched(name);
    }

    void endRequest(String name) {
        Optional.ofNullable(deployedFiles.get(name))
                .ifPresent(deployed -> deployed.policy = StatePolicy.KEEP_UNLESS_STUCK);
    }

    private void clearFaults(DeployedFile deployed) {
        deployed.slowRetries = 0;
        deployed.artifacts().forEach(installer.setAside()::remove);
    }

    /** Prepares for a source file that is likely to be saved soon. */
    void warmCompiler() {
        if (!compilerWarm) {
            compilerWarm = true;
            storeUsed = true;
            jobs.run(packager::warmUp);
        }
    }

    void step() {
        folder.list().ifPresent(this::noteChanges);
        List<DeployedFile> present = present().toList();
        deployedFiles.values().stream()
                .filter(deployed -> deployed.busy && (deployed.unread || deployed.isGone()))
                .filter(deployed ->
                        !swaps.isStarting(deployed) && packager.hasCompiledFor(deployed.name, OUTDATED_COMPILE))
                .forEach(jobs::abandon);
        present.stream().filter(deployed -> !deployed.busy).forEach(this::read);
        // At the start, an older version must not run just because its file was read sooner.
        firstReads &= present.stream().anyMatch(deployed -> deployed.busy && FileNames.isJar(deployed.name));
        if (!firstReads) {
            List.copyOf(deployedFiles.values()).stream()
                    .filter(deployed -> deployed.isGone() && !deployed.busy)
                    .forEach(this::replaceOrStop);
            present.stream().filter(Reconciler::isAtRest).forEach(this::advance);
            present.stream().filter(this::isSettled).forEach(this::report);
        }
        swaps.sweep();
        tidyStore();
    }

    /** Whether a file is about to be read, or its grace is about to end. */
    boolean expectsChange() {
        return deployedFiles.values().stream()
                .anyMatch(deployed -> !deployed.busy && (deployed.unread || deployed.isGone()));
    }

    boolean hasFolders() {
        return deployedFiles.keySet().stream().anyMatch(FileNames::isFolder);
    }

    /** Whether every file serves, has a problem, or takes the compiler too long to be waited for. */
    boolean isSettled() {
        Duration patience = settings.get().get(HostingSettings.START_TIME);
        return present().allMatch(deployed -> isSettled(deployed) || packager.hasCompiledFor(deployed.name, patience));
    }

    /** Empty while the file is being worked on. */
    Optional<FileStatus> outcome(String name) {
        DeployedFile deployed = deployedFiles.get(name);
        if (deployed == null || deployed.isGone()) {
            return Optional.of(new FileStatus(name, false, "the file is not in the deploy folder.", List.of(), ""));
        }
        return isSettled(deployed) ? Optional.of(status(deployed)) : Optional.empty();
    }

    List<FileStatus> files() {
        return present().map(this::status).toList();
    }

    Map<Long, String> filesByBundle() {
        Map<Long, String> files = new HashMap<>();
        deployedFiles.forEach((name, deployed) -> deployed.bundles().forEach(bundle -> files.put(bundle.id(), name)));
        return files;
    }

    Totals totals() {
        return new Totals(swaps.succeeded(), failed);
    }

    private Stream<DeployedFile> present() {
        return deployedFiles.values().stream().filter(deployed -> !deployed.isGone());
    }

    private DeployedFile fileNamed(String name) {
        return deployedFiles.computeIfAbsent(name, unused -> new DeployedFile(name, System.nanoTime()));
    }

    private void noteChanges(Map<String, DeployDirectory.Stamp> files) {
        long now = System.nanoTime();
        files.keySet().forEach(this::fileNamed);
        for (DeployedFile deployed : deployedFiles.values()) {
            DeployDirectory.Stamp stamp = files.get(deployed.name);
            if (!Objects.equals(stamp, deployed.stamp)) {
                deployed.lastStamp = deployed.stamp;
                deployed.stamp = stamp;
                deployed.changedAt = firstScan ? now - QUIET.toNanos() : now;
                deployed.unread = stamp != null;
                deployed.startAnew = true;
                if (!firstScan) {
                    clearFaults(deployed);
                }
                // Each save of a source file gets an answer, while a jar that is copied in many pieces gets one.
                deployed.reported = FileNames.isCompiled(deployed.name) ? "" : deployed.reported;
                deployedFiles.values().forEach(any -> any.rewirings = 0);
            }
        }
        firstScan = false;
    }

    private void read(DeployedFile deployed) {
        if (!deployed.unread || System.nanoTime() - deployed.changedAt < QUIET.toNanos()) {
            return;
        }
        deployed.unread = false;
        storeUsed = true;
        DeployedFile.Surroundings surroundings = surroundings(deployed);
        List<Artifact> known =
                deployed.compileAnew ? List.of() : deployed.artifacts().toList();
        jobs.run(
                deployed,
                () -> packager.prepare(folder.resolve(deployed.name), known),
                artifact -> {
                    if (deployed.startAnew || !artifact.equals(deployed.offered)) {
                        deployed.offered = artifact;
                        deployed.failure = null;
                    }
                    deployed.compileAnew = false;
                },
                failure -> {
                    deployed.offered = null;
                    deployed.failure = failure;
                    deployed.triedIn = surroundings;
                    swaps.dropStalled(deployed);
                });
    }

    /** Hands what ran from a file that has gone to its replacement, or stops it when the grace is over. */
    private void replaceOrStop(DeployedFile gone) {
        swaps.dropStalled(gone);
        Artifact lastGood = gone.lastGood;
        Optional<DeployedFile> replacement = lastGood == null
                ? Optional.empty()
                : FileConflicts.replacementOf(gone, lastGood, deployedFiles.values());
        if (lastGood != null && swaps.mustWait(gone, lastGood)) {
            return;
        }
        if (replacement.isPresent()) {
            swaps.dropStalled(replacement.get());
            replacement.get().running = gone.running;
            replacement.get().lastGood = lastGood;
            replacement.get().lastGoodFailed = false;
            // A plain jar's version comes from its name, so the old bundle will not do for the same bytes.
            replacement.get().compileAnew |= replacement.get().unread;
            deployedFiles.remove(gone.name);
            return;
        }
        Duration grace = settings.get().get(HostingSettings.GRACE);
        long waited = System.nanoTime() - gone.changedAt;
        // A file that came in time is given a little longer to show whether it is the replacement.
        boolean replacementPossible = deployedFiles.values().stream()
                        .anyMatch(deployed -> deployed.running == null && deployed.busy)
                && (gone.running == null || waited < grace.multipliedBy(2).toNanos());
        if (lastGood == null || (waited >= grace.toNanos() && !replacementPossible)) {
            if (gone.running == null) {
                deployedFiles.remove(gone.name);
            } else {
                swaps.stop(gone);
            }
        }
    }

    private void advance(DeployedFile deployed) {
        swaps.checkStalled(deployed);
        if (setAsideIfHarmful(deployed)) {
            return;
        }
        if (wasSlowToStart(deployed)) {
            LOG.info("{} was slow to start, and is tried again with more time", Printable.of(deployed.name));
            deployed.slowRetries++;
            deployed.retry();
        }
        if (mayBeCured(deployed)) {
            deployed.lastGoodFailed = false;
            deployed.startAnew = true;
            if (deployed.offered == null) {
                deployed.unread = true;
                read(deployed);
                return;
            }
            deployed.failure = null;
        }
        Artifact next = deployed.toStart();
        deployed.outranked = "";
        if (next == null) {
            rewire(deployed);
            return;
        }
        deployed.outranked =
                FileConflicts.objection(deployed, next, deployedFiles.values()).orElse("");
        if (deployed.outranked.isEmpty() && !swaps.mustWait(deployed, next) && !awaitsOthers(deployed)) {
            if (next.equals(deployed.offered)) {
                deployed.startAnew = false;
                deployed.triedIn = surroundings(deployed);
            }
            swaps.begin(deployed, next);
        }
    }

    /** Unloads the file too, since its classes' static fields may be what fills the heap. */
    private boolean setAsideIfHarmful(DeployedFile deployed) {
        Artifact candidate = deployed.candidate();
        Artifact artifact = deployed.running == null ? candidate : deployed.running.artifact();
        Optional<String> reason = Optional.ofNullable(artifact).flatMap(installer.setAside()::reason);
        if (reason.isEmpty()) {
            return false;
        }
        if (Objects.equals(artifact, deployed.offered)) {
            deployed.failure = new DeployException("it is set aside, because " + reason.get() + " Saving it or 'load "
                    + Printable.of(deployed.name) + "' starts it again.");
        }
        deployed.lastGoodFailed = true;
        if (deployed.running != null) {
            swaps.stop(deployed);
        }
        return true;
    }

    /** Only where nothing runs: each try at a swap would make the old version's clients wait. */
    private static boolean wasSlowToStart(DeployedFile deployed) {
        return deployed.running == null
                && deployed.failure != null
                && deployed.failure.wasSlow()
                && !deployed.reported.isEmpty()
                && deployed.slowRetries < MAX_SLOW_RETRIES;
    }

    /** Swaps a running bundle for the same one, wired to the libraries that are there now. */
    private void rewire(DeployedFile deployed) {
        InstalledBundle running = deployed.running;
        if (!isWiringUnchecked(deployed) || running == null || swaps.mustWait(deployed, running.artifact())) {
            return;
        }
        deployed.wiringCheckedAt = swaps.libraryChanges();
        if (deployed.rewirings >= MAX_REWIRINGS || !installer.wiring().isOutdated(running)) {
            return;
        }
        deployed.rewirings++;
        if (FileNames.isCompiled(deployed.name) && deployed.failure == null) {
            deployed.compileAnew = true;
            deployed.unread = true;
            read(deployed);
        } else {
            deployed.triedIn = surroundings(deployed);
            swaps.begin(deployed, running.artifact());
        }
    }

    private boolean isWiringUnchecked(DeployedFile deployed) {
        return deployed.running != null
                && !deployed.running.isStopped()
                && deployed.wiringCheckedAt != swaps.libraryChanges();
    }

    private boolean mayBeCured(DeployedFile deployed) {
        return deployed.failure != null
                && deployed.failure.isCurableByOthers()
                && !deployed.triedIn.equals(surroundings(deployed));
    }

    private DeployedFile.Surroundings surroundings(DeployedFile deployed) {
        if (deployed.failure != null) {
            deployed.awaitedServices = deployed.failure.awaitedServices();
        }
        return new DeployedFile.Surroundings(
                swaps.libraryChanges(), installer.wiring().servicesMatching(deployed.awaitedServices));
    }

    /** Whether its failure may be for lack of a library that is on its way, and so is not worth acting on yet. */
    private boolean awaitsOthers(DeployedFile deployed) {
        return deployed.failure != null
                && deployed.failure.isCurableByOthers()
                && deployedFiles.values().stream()
                        .filter(other -> other != deployed && FileNames.isJar(other.name) && !isAtRest(other))
                        .anyMatch(other -> other.offered == null || other.offered.mayServeOthers());
    }

    private static boolean isAtRest(DeployedFile deployed) {
        return !deployed.busy && !deployed.unread;
    }

    private boolean isSettled(DeployedFile deployed) {
        return isAtRest(deployed)
                && !awaitsOthers(deployed)
                && (deployed.toStart() == null || !deployed.outranked.isEmpty());
    }

    private void report(DeployedFile deployed) {
        String problem = deployed.problem();
        if (!problem.isEmpty() && !problem.equals(deployed.reported)) {
            failed += deployed.failure == null ? 0 : 1;
            LOG.warn("{}: {}", Printable.of(deployed.name), problem);
        }
        deployed.reported = problem;
    }

    private FileStatus status(DeployedFile deployed) {
        InstalledBundle running = deployed.running;
        String problem = isSettled(deployed) ? deployed.problem() : "it is being deployed.";
        if (problem.isEmpty() && running != null) {
            problem = installer.diagnosis().trouble(running).orElse("");
        }
        List<String> modules = running == null ? List.of() : installer.modulesOf(running);
        return new FileStatus(deployed.name, problem.isEmpty(), problem, modules, deployed.declaredModule());
    }

    private void tidyStore() {
        Map<String, Artifact> lastGood = new HashMap<>();
        deployedFiles.values().stream()
                .filter(deployed -> deployed.lastGood != null)
                .forEach(deployed -> lastGood.put(deployed.name, deployed.lastGood));
        store.saveLastGood(lastGood);
        Set<Path> needed = deployedFiles.values().stream()
                .flatMap(DeployedFile::artifacts)
                .map(Artifact::file)
                .collect(Collectors.toSet());
        if (jobs.isIdle() && (storeUsed || !needed.equals(keptBundles))) {
            store.keepOnly(needed);
            keptBundles = needed;
            storeUsed = false;
        }
    }
}
