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
import org.simsa.deploy.Deployments.FileStatus;
import org.simsa.deploy.Deployments.Totals;
import org.simsa.deploy.artifact.Artifact;
import org.simsa.deploy.artifact.ArtifactStore;
import org.simsa.deploy.artifact.DeployException;
import org.simsa.deploy.artifact.FileNames;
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
    private final Map<String, DeployedFile> slots = new TreeMap<>();
    private final BundleSwaps switchover;
    private Set<Path> keptBundles = Set.of();
    private boolean storeUsed = true;
    private boolean firstScan = true;
    private boolean firstReads = true;
    private boolean compilerWarm;
    private long failed;

    Reconciler(DeployDirectory folder, ArtifactStore store, Installer installer, DeployJobs jobs, Supplier<Settings> settings) {
        this.folder = folder;
        this.store = store;
        this.installer = installer;
        this.packager =
                new Packager(store, installer.wiring(), () -> settings.get().get(HostingSettings.COMPILE_TIME));
        this.jobs = jobs;
        this.settings = settings;
        this.switchover = new BundleSwaps(installer, jobs, slots.values());
    }

    void recallLastRun() {
        installer.removeLeftovers();
        store.loadLastGood().forEach((name, good) -> slot(name).lastGood = good);
    }

    /** The file may have changed although its size and time have not. */
    void touched(String name) {
        DeployedFile slot = slots.get(name);
        if (slot != null && !slot.isGone()) {
            slot.unread = true;
            slot.changedAt = System.nanoTime();
        }
    }

    /** The console asks for this file to be started, even if it failed or was set aside before. */
    void request(String name, StatePolicy policy) {
        DeployedFile slot = slot(name);
        slot.policy = policy;
        slot.startAnew |= slot.failure != null || policy == StatePolicy.DROP;
        forgive(slot);
        touched(name);
    }

    void endRequest(String name) {
        Optional.ofNullable(slots.get(name)).ifPresent(slot -> slot.policy = StatePolicy.KEEP_UNLESS_STUCK);
    }

    private void forgive(DeployedFile slot) {
        slot.slowRetries = 0;
        slot.artifacts().forEach(installer.setAside()::remove);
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
        List<DeployedFile> present =
                slots.values().stream().filter(slot -> !slot.isGone()).toList();
        slots.values().stream()
                .filter(slot -> slot.busy && (slot.unread || slot.isGone()))
                .filter(slot -> !switchover.isStarting(slot) && packager.hasCompiledFor(slot.name, OUTDATED_COMPILE))
                .forEach(jobs::abandon);
        present.stream().filter(slot -> !slot.busy).forEach(this::read);
        // At the start, an older version must not run just because its file was read sooner.
        firstReads &= present.stream().anyMatch(slot -> slot.busy && FileNames.isJar(slot.name));
        if (!firstReads) {
            List.copyOf(slots.values()).stream()
                    .filter(slot -> slot.isGone() && !slot.busy)
                    .forEach(this::mourn);
            present.stream().filter(Reconciler::isAtRest).forEach(this::advance);
            present.stream().filter(this::isSettled).forEach(this::report);
        }
        switchover.sweep();
        tidyStore();
    }

    /** Whether a file is about to be read, or its grace is about to end. */
    boolean expectsChange() {
        return slots.values().stream().anyMatch(slot -> !slot.busy && (slot.unread || slot.isGone()));
    }

    /** Whether every file serves, has a problem, or takes the compiler too long to be waited for. */
    boolean isSettled() {
        Duration patience = settings.get().get(HostingSettings.START_TIME);
        return slots.values().stream()
                .allMatch(slot -> slot.isGone() || isSettled(slot) || packager.hasCompiledFor(slot.name, patience));
    }

    /** Empty while the file is being worked on. */
    Optional<FileStatus> outcome(String name) {
        DeployedFile slot = slots.get(name);
        if (slot == null || slot.isGone()) {
            return Optional.of(new FileStatus(name, false, "the file is not in the deploy folder.", List.of(), ""));
        }
        return isSettled(slot) ? Optional.of(status(slot)) : Optional.empty();
    }

    List<FileStatus> files() {
        return slots.values().stream()
                .filter(slot -> !slot.isGone())
                .map(this::status)
                .toList();
    }

    Totals totals() {
        return new Totals(switchover.succeeded(), failed);
    }

    private DeployedFile slot(String name) {
        return slots.computeIfAbsent(name, unused -> new DeployedFile(name, System.nanoTime()));
    }

    private void noteChanges(Map<String, DeployDirectory.Stamp> files) {
        long now = System.nanoTime();
        files.keySet().forEach(this::slot);
        for (DeployedFile slot : slots.values()) {
            DeployDirectory.Stamp stamp = files.get(slot.name);
            if (!Objects.equals(stamp, slot.stamp)) {
                slot.stamp = stamp;
                slot.changedAt = firstScan ? now - QUIET.toNanos() : now;
                slot.unread = stamp != null;
                slot.startAnew = true;
                if (!firstScan) {
                    forgive(slot);
                }
                // Each save of a source file gets an answer, while a jar that is copied in many pieces gets one.
                slot.reported = FileNames.isSource(slot.name) ? "" : slot.reported;
                slots.values().forEach(any -> any.rewirings = 0);
            }
        }
        firstScan = false;
    }

    private void read(DeployedFile slot) {
        if (!slot.unread || System.nanoTime() - slot.changedAt < QUIET.toNanos()) {
            return;
        }
        slot.unread = false;
        storeUsed = true;
        DeployedFile.Surroundings surroundings = surroundings(slot);
        List<Artifact> known = slot.compileAnew ? List.of() : slot.artifacts().toList();
        jobs.run(
                slot,
                () -> packager.prepare(folder.resolve(slot.name), known),
                artifact -> {
                    if (slot.startAnew || !artifact.equals(slot.offered)) {
                        slot.offered = artifact;
                        slot.failure = null;
                    }
                    slot.compileAnew = false;
                },
                failure -> {
                    slot.offered = null;
                    slot.failure = failure;
                    slot.triedIn = surroundings;
                    switchover.dropStalled(slot);
                });
    }

    /** Hands what ran from a file that has gone to its replacement, or stops it when the grace is over. */
    private void mourn(DeployedFile gone) {
        switchover.dropStalled(gone);
        Artifact estate = gone.lastGood;
        Optional<DeployedFile> heir = estate == null ? Optional.empty() : FileConflicts.heir(gone, estate, slots.values());
        if (estate != null && switchover.mustWait(gone, estate)) {
            return;
        }
        if (heir.isPresent()) {
            switchover.dropStalled(heir.get());
            heir.get().running = gone.running;
            heir.get().lastGood = estate;
            heir.get().lastGoodFailed = false;
            slots.remove(gone.name);
            return;
        }
        Duration grace = settings.get().get(HostingSettings.GRACE);
        long waited = System.nanoTime() - gone.changedAt;
        // A file that came in time is given a little longer to show whether it is the replacement.
        boolean heirPossible = slots.values().stream().anyMatch(slot -> slot.running == null && slot.busy)
                && waited < grace.multipliedBy(2).toNanos();
        if (estate == null || (waited >= grace.toNanos() && !heirPossible)) {
            if (gone.running == null) {
                slots.remove(gone.name);
            } else {
                switchover.stop(gone);
            }
        }
    }

    private void advance(DeployedFile slot) {
        switchover.checkStalled(slot);
        if (setAsideIfHarmful(slot)) {
            return;
        }
        if (wasSlowToStart(slot)) {
            LOG.info("{} was slow to start, and is tried again with more time", Printable.of(slot.name));
            slot.slowRetries++;
            slot.retry();
        }
        if (mayBeCured(slot)) {
            slot.lastGoodFailed = false;
            slot.startAnew = true;
            if (slot.offered == null) {
                slot.unread = true;
                read(slot);
                return;
            }
            slot.failure = null;
        }
        Artifact next = slot.toStart();
        slot.outranked = "";
        if (next == null) {
            rewire(slot);
            return;
        }
        slot.outranked = FileConflicts.objection(slot, next, slots.values()).orElse("");
        if (slot.outranked.isEmpty() && !switchover.mustWait(slot, next) && !awaitsOthers(slot)) {
            if (next.equals(slot.offered)) {
                slot.startAnew = false;
                slot.triedIn = surroundings(slot);
            }
            switchover.begin(slot, next);
        }
    }

    /** Unloads the file too, since its classes' static fields may be what fills the heap. */
    private boolean setAsideIfHarmful(DeployedFile slot) {
        Artifact candidate = slot.candidate();
        Artifact artifact = slot.running == null ? candidate : slot.running.artifact();
        Optional<String> reason = Optional.ofNullable(artifact).flatMap(installer.setAside()::reason);
        if (reason.isEmpty()) {
            return false;
        }
        if (Objects.equals(artifact, slot.offered)) {
            slot.failure = new DeployException("it is set aside, because " + reason.get() + " Saving it or 'load "
                    + Printable.of(slot.name) + "' starts it again.");
        }
        slot.lastGoodFailed = true;
        if (slot.running != null) {
            switchover.stop(slot);
        }
        return true;
    }

    /** Only where nothing runs: each try at a swap would make the old version's clients wait. */
    private static boolean wasSlowToStart(DeployedFile slot) {
        return slot.running == null
                && slot.failure != null
                && slot.failure.wasSlow()
                && !slot.reported.isEmpty()
                && slot.slowRetries < MAX_SLOW_RETRIES;
    }

    /** Swaps a running bundle for the same one, wired to the libraries that are there now. */
    private void rewire(DeployedFile slot) {
        InstalledBundle running = slot.running;
        if (!isWiringUnchecked(slot) || running == null || switchover.mustWait(slot, running.artifact())) {
            return;
        }
        slot.wiringCheckedAt = switchover.libraryChanges();
        if (slot.rewirings >= MAX_REWIRINGS || !installer.wiring().isOutdated(running)) {
            return;
        }
        slot.rewirings++;
        if (FileNames.isSource(slot.name) && slot.failure == null) {
            slot.compileAnew = true;
            slot.unread = true;
            read(slot);
        } else {
            slot.triedIn = surroundings(slot);
            switchover.begin(slot, running.artifact());
        }
    }

    private boolean isWiringUnchecked(DeployedFile slot) {
        return slot.running != null && slot.wiringCheckedAt != switchover.libraryChanges();
    }

    private boolean mayBeCured(DeployedFile slot) {
        return slot.failure != null && slot.failure.isCurableByOthers() && !slot.triedIn.equals(surroundings(slot));
    }

    private DeployedFile.Surroundings surroundings(DeployedFile slot) {
        if (slot.failure != null) {
            slot.awaitedServices = slot.failure.awaitedServices();
        }
        return new DeployedFile.Surroundings(
                switchover.libraryChanges(), installer.wiring().servicesMatching(slot.awaitedServices));
    }

    /** Whether its failure may be for lack of a library that is on its way, and so is not worth acting on yet. */
    private boolean awaitsOthers(DeployedFile slot) {
        return slot.failure != null
                && slot.failure.isCurableByOthers()
                && slots.values().stream()
                        .filter(other -> other != slot && FileNames.isJar(other.name) && !isAtRest(other))
                        .anyMatch(other -> other.offered == null || other.offered.mayServeOthers());
    }

    private static boolean isAtRest(DeployedFile slot) {
        return !slot.busy && !slot.unread;
    }

    private boolean isSettled(DeployedFile slot) {
        return isAtRest(slot) && !awaitsOthers(slot) && (slot.toStart() == null || !slot.outranked.isEmpty());
    }

    private void report(DeployedFile slot) {
        String problem = slot.problem();
        if (!problem.isEmpty() && !problem.equals(slot.reported)) {
            failed += slot.failure == null ? 0 : 1;
            LOG.warn("{}: {}", Printable.of(slot.name), problem);
        }
        slot.reported = problem;
    }

    private FileStatus status(DeployedFile slot) {
        InstalledBundle running = slot.running;
        String problem = isSettled(slot) ? slot.problem() : "it is being deployed.";
        if (problem.isEmpty() && running != null) {
            problem = installer.diagnosis().trouble(running).orElse("");
        }
        return new FileStatus(
                slot.name,
                problem.isEmpty(),
                problem,
                running == null ? List.of() : installer.modulesOf(running),
                slot.declaredModule());
    }

    private void tidyStore() {
        Map<String, Artifact> lastGood = new HashMap<>();
        slots.values().stream()
                .filter(slot -> slot.lastGood != null)
                .forEach(slot -> lastGood.put(slot.name, slot.lastGood));
        store.saveLastGood(lastGood);
        Set<Path> needed = slots.values().stream()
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
