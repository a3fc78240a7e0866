package org.simsa.core.hosting;

import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.simsa.api.StoreException;
import org.simsa.core.delivery.HostServices;
import org.simsa.core.state.bytes.StateException;
import org.simsa.core.versions.ModuleSource;
import org.simsa.spi.AdminException;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.HostedBundles;
import org.simsa.spi.admin.ModuleStates;
import org.simsa.spi.admin.ModuleStatus;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.cluster.LocalModules;
import org.simsa.spi.guard.Deadline;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.guard.Stacks;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides which of the offered sources run. Callable from any thread but the router's. */
public final class Hosting implements HostedBundles {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.module");

    private static final Duration STORE_RETRY = Duration.ofSeconds(2);

    private final Map<String, HostedModule> modules = new ConcurrentHashMap<>();
    private final List<ModuleCandidate> offers = new CopyOnWriteArrayList<>();
    private final Map<Long, Set<Long>> replaceable = new ConcurrentHashMap<>();
    private final Map<Long, StartOptions> startOptions = new ConcurrentHashMap<>();
    private final DeployedVersions deployed = new DeployedVersions();
    private final HostServices services;
    private volatile SuspectListener suspectListener = (bundleId, reason) -> {};
    private volatile boolean stopping;
    private volatile List<HostedModule> stopped = List.of();

    public Hosting(HostServices services) {
        this.services = services;
    }

    /** Starts the source, or swaps it in. The result is as {@link HostedBundles#starts} describes. */
    public synchronized CompletableFuture<String> offer(ModuleSource source) {
        ModuleCandidate offer = new ModuleCandidate(
                source,
                modules.computeIfAbsent(
                        Names.fold(source.name()),
                        name -> new HostedModule(name, services, deployed, this::endForFault)));
        offers.add(offer);
        return attempt(offer, () -> start(offer));
    }

    private CompletableFuture<String> attempt(ModuleCandidate offer, Runnable start) {
        CompletableFuture<String> outcome = offer.outcome.isDone() ? new CompletableFuture<>() : offer.outcome;
        offer.outcome = outcome;
        offer.module.inTurn(() -> {
            String name = offer.source.name().isEmpty() ? offer.source.identity() : offer.source.name();
            try {
                start.run();
                offer.problem = "";
                // They were for this start alone; a service that comes back later starts as usual.
                startOptions.remove(offer.source.bundleId());
                outcome.complete(name);
            } catch (RuntimeException | OutOfMemoryError failure) {
                boolean explained = failure instanceof AdminException;
                String before = offer.problem;
                offer.problem = Printable.of(name) + " did not start: " + (explained ? failure.getMessage() : failure);
                Throwable cause = Objects.requireNonNullElse(failure.getCause(), failure);
                boolean temporary = isTemporary(cause);
                if (!(temporary && before.equals(offer.problem))) {
                    LOG.warn("{}{}", offer.problem, usefulFrames(cause));
                }
                if (temporary) {
                    services.thread().schedule(STORE_RETRY, () -> retryIfWanted(offer, outcome));
                }
                outcome.completeExceptionally(new AdminException(offer.problem, cause));
            }
        });
        return outcome;
    }

    /** None if the server itself has refused the module, since its sentence says all. */
    private static String usefulFrames(Throwable cause) {
        Throwable thrown = cause instanceof ForeignFailure copy ? copy.thrown().orElse(copy) : cause;
        return thrown instanceof AdminException ? "" : Stacks.frames(cause.getStackTrace());
    }

    /** In a cluster, a takeover while the database is down must not use up the standbys for good. */
    private boolean isTemporary(Throwable cause) {
        Throwable thrown = cause instanceof ForeignFailure copy ? copy.thrown().orElse(null) : null;
        return thrown instanceof StateException state
                ? state.isTemporary()
                : thrown instanceof StoreException && services.placement().isPresent();
    }

    private void retryIfWanted(ModuleCandidate offer, CompletableFuture<String> failed) {
        if (offer.outcome == failed && !stopping && !offer.withdrawn && !offer.module.isRunning()) {
            attempt(offer, () -> start(offer));
        }
    }

    private void start(ModuleCandidate offer) {
        start(offer, startOptions.getOrDefault(offer.source.bundleId(), StartOptions.USUAL));
    }

    private void start(ModuleCandidate offer, StartOptions options) {
        ModuleSource source = offer.source;
        ModuleSource current = offer.module.source();
        if (stopping || offer.withdrawn) {
            throw new AdminException(stopping ? "the server is stopping." : "its bundle has stopped.");
        }
        if (source.name().isEmpty()) {
            throw new AdminException("its class needs @ModuleInfo(name = \"...\", type = \"...\").");
        }
        Optional<String> problem = Names.problemWithName(source.name())
                .map(rule -> "the name in @ModuleInfo " + rule)
                .or(() -> Names.problemWithType(source.type()).map(rule -> "the type in @ModuleInfo " + rule));
        if (problem.isPresent()) {
            throw new AdminException(problem.get() + ".");
        }
        if (current != null && offer.module.isRunning()) {
            if (current == source) {
                return;
            }
            if (!mayReplace(source, current)) {
                throw new AdminException("the name " + source.name() + " is in use by " + current.identity()
                        + "; change the name in @ModuleInfo.");
            }
        }
        offer.standby = !offer.module.start(source, options);
    }

    private boolean mayReplace(ModuleSource next, ModuleSource current) {
        return next.identity().equals(current.identity())
                || replaceable.getOrDefault(next.bundleId(), Set.of()).contains(current.bundleId());
    }

    /**
     * The source has gone. If it was running, this waits until it has stopped, while its classes can still be loaded,
     * and its clients then wait {@code deploy.grace} for a replacement.
     */
    public void withdraw(ModuleSource source) {
        for (ModuleCandidate offer : offers(candidate -> candidate.source == source)) {
            offer.withdrawn = true;
            boolean wasCurrent = offer.isCurrent();
            offers.remove(offer);
            CompletableFuture<Void> suspended = offer.module.inTurn(() -> {
                if (offer.isCurrent()) {
                    offer.module.suspend();
                    services.thread()
                            .schedule(
                                    services.settings().get(HostingSettings.GRACE),
                                    () -> end(offer, DisconnectReason.MODULE_ENDED));
                }
                stopStandingByIfUnoffered(offer.module);
            });
            suspended.thenRun(() -> forgetIfUnused(offer));
            if (wasCurrent) {
                Deadline.await(suspended, services.startTime().multipliedBy(3));
            }
        }
    }

    private CompletableFuture<Void> end(ModuleCandidate offer, DisconnectReason reason) {
        CompletableFuture<Void> ended = offer.module.inTurn(() -> {
            if (offer.isCurrent()) {
                offer.module.end(reason);
            }
        });
        return ended.thenRun(() -> forgetIfUnused(offer));
    }

    private synchronized void forgetIfUnused(ModuleCandidate gone) {
        if (gone.module.source() == null
                && gone.module.isIdle()
                && offers(offer -> offer.module == gone.module).isEmpty()) {
            modules.remove(Names.fold(gone.source.name()), gone.module);
        }
    }

    /** Ends a version that called {@code System.exit} or filled the heap. One that is only starting fails instead. */
    private void endForFault(ModuleInstance version) {
        offers(offer -> offer.source == version.source())
                .forEach(offer -> offer.module.inTurn(() -> {
                    if (offer.module.versions().anyMatch(version::equals)) {
                        String name = Printable.of(offer.source.name());
                        offer.problem = name + " was stopped because it "
                                + version.fault().orElseThrow() + "."
                                + services.advice().howToStartAgain(name);
                        LOG.error("{}", offer.problem);
                        endForGood(offer.module, DisconnectReason.MODULE_ENDED);
                    }
                }));
    }

    @Override
    public void setSuspectListener(SuspectListener listener) {
        suspectListener = listener;
    }

    void reportSuspect(long bundleId, String reason) {
        suspectListener.suspect(bundleId, reason);
    }

    /** Those that serve or are starting. */
    List<ModuleInstance> versions() {
        return modules.values().stream().flatMap(HostedModule::versions).toList();
    }

    @Override
    public void prepare(long bundleId, StatePolicy policy, int patience) {
        startOptions.put(bundleId, new StartOptions(policy, patience));
    }

    @Override
    public void identify(long bundleId, String digest, long saved) {
        deployed.identify(bundleId, digest, saved);
    }

    @Override
    public void allowReplacing(long newBundleId, long oldBundleId) {
        replaceable
                .computeIfAbsent(newBundleId, id -> ConcurrentHashMap.newKeySet())
                .add(oldBundleId);
    }

    @Override
    public List<CompletionStage<String>> starts(long bundleId) {
        return offers(offer -> offer.source.bundleId() == bundleId).stream()
                .<CompletionStage<String>>map(offer -> offer.outcome)
                .toList();
    }

    @Override
    public void retry(long bundleId) {
        offers(offer -> offer.source.bundleId() == bundleId && offer.outcome.isCompletedExceptionally())
                .forEach(offer -> attempt(offer, () -> start(offer)));
    }

    @Override
    public CompletionStage<Void> retire(long bundleId) {
        replaceable.remove(bundleId);
        deployed.forget(bundleId);
        startOptions.remove(bundleId);
        List<ModuleCandidate> retiring = offers(offer -> offer.source.bundleId() == bundleId);
        retiring.forEach(offer -> offer.withdrawn = true);
        Stream<CompletableFuture<Void>> endings = modules.values().stream()
                .filter(module ->
                        runsBundle(module, bundleId) || retiring.stream().anyMatch(offer -> offer.module == module))
                .map(module -> module.inTurn(() -> {
                    if (runsBundle(module, bundleId)) {
                        module.end(DisconnectReason.MODULE_ENDED);
                    }
                    stopStandingByIfUnoffered(module);
                }));
        return allOf(endings);
    }

    private static boolean runsBundle(HostedModule module, long bundleId) {
        ModuleSource source = module.source();
        return source != null && source.bundleId() == bundleId;
    }

    /** Empty if the MID is not a hosted module's. It fails if the module has ended and lost kept state. */
    public Optional<CompletableFuture<Void>> kill(int mid) {
        return withMid(mid)
                .map(module -> module.inTurn(
                        () -> endForGood(module, DisconnectReason.ADMINISTRATOR).ifPresent(loss -> {
                            throw new AdminException("The module has ended. " + loss);
                        })));
    }

    public CompletableFuture<String> load(String name, StatePolicy policy) {
        HostedModule module = modules.get(Names.fold(name));
        ModuleCandidate newest = newest(offer -> offer.module == module)
                .orElseThrow(() -> new AdminException("No deployed module is named " + Printable.of(name) + "."));
        if (newest.module.isRunning()) {
            throw new AdminException(newest.source.name() + " is already running.");
        }
        return attempt(newest, () -> start(newest, new StartOptions(policy, 1)));
    }

    public CompletableFuture<String> reload(int mid, StatePolicy policy) {
        ModuleCandidate offer = newest(candidate -> candidate.module.mid() == mid && candidate.isCurrent())
                .orElseThrow(() -> new AdminException("No hosted module is running with MID " + mid + "."));
        return attempt(offer, () -> {
            if (!offer.isCurrent()) {
                return;
            }
            // A service has one instance at a time, so the old one must go before the new one can be made.
            if (offer.module.isRunning()) {
                offer.module.suspendWithState(policy);
            }
            // If this fails, the clients and the state wait for a file to be saved, or for the console.
            start(offer, new StartOptions(policy, 1));
        });
    }

    /** Ends every module, all at the same time. */
    public CompletableFuture<Void> stopAll() {
        stopping = true;
        stopped = modules.values().stream()
                .filter(module -> module.source() != null)
                .toList();
        return allOf(modules.values().stream()
                .map(module -> module.inTurn(() -> endForGood(module, DisconnectReason.SHUTDOWN))));
    }

    /** After {@link #stopAll}, a sentence for each module whose kept state is not stored. */
    public List<String> lossesOfStop() {
        return stopped.stream()
                .flatMap(module -> StateProblems.lossOf(module).stream())
                .toList();
    }

    private Optional<String> endForGood(HostedModule module, DisconnectReason reason) {
        services.placement().ifPresent(placement -> placement.withdraw(module.name()));
        return module.end(reason);
    }

    private void stopStandingByIfUnoffered(HostedModule module) {
        if (newest(offer -> offer.module == module).isEmpty()) {
            services.placement().ifPresent(placement -> placement.withdraw(module.name()));
        }
    }

    /** How a cluster starts and stops the modules here. */
    public LocalModules standbys() {
        return new LocalModules() {
            @Override
            public CompletionStage<Void> activate(String name) {
                return startNewest(name, module -> {});
            }

            @Override
            public CompletionStage<Void> move(String name, boolean toOlder) {
                HostedModule module = modules.get(Names.fold(name));
                return module == null
                        ? CompletableFuture.completedStage(null)
                        : module.inTurn(() -> module.move(toOlder)).thenCompose(moved -> activate(name));
            }

            @Override
            public CompletionStage<Void> restart(String name) {
                return startNewest(name, module -> module.end(DisconnectReason.MODULE_ENDED));
            }
        };
    }

    private CompletableFuture<Void> startNewest(String name, Consumer<HostedModule> first) {
        HostedModule module = modules.get(Names.fold(name));
        Optional<ModuleCandidate> newest = newest(offer -> offer.module == module && !stopping);
        if (newest.isEmpty()) {
            services.placement().ifPresent(placement -> placement.withdraw(name));
            return CompletableFuture.completedFuture(null);
        }
        ModuleCandidate offer = newest.get();
        return attempt(offer, () -> {
                    first.accept(offer.module);
                    if (!offer.module.isRunning()) {
                        start(offer);
                    }
                })
                .thenRun(() -> {});
    }

    /** Completes the router's list with what is known of hosted modules, and adds those that are not running. */
    public List<ModuleStatus> describe(List<ModuleStatus> routed) {
        Stream<ModuleStatus> up = routed.stream()
                .map(status -> withMid(status.mid())
                        .map(module -> HostedStatuses.describe(module, status))
                        .orElse(status));
        Stream<ModuleStatus> down = modules.values().stream()
                .filter(module -> module.source() == null)
                .flatMap(module -> newest(
                        offer -> offer.module == module && !offer.source.name().isEmpty())
                        .stream())
                .filter(offer -> !offer.standby)
                .map(ModuleCandidate::status)
                .sorted(Comparator.comparing(ModuleStatus::name));
        return Stream.concat(up, down).toList();
    }

    /** As {@link #describe}, where there is no router to ask. */
    public List<ModuleStatus> statuses() {
        return describe(modules.values().stream()
                .flatMap(module -> Stream.ofNullable(module.source())
                        .map(source -> ModuleCandidate.status(source, module.mid(), ModuleStatus.State.RUNNING, "")))
                .toList());
    }

    /** The rooms and kept fields of the modules here. */
    public ModuleStates states() {
        return new HostedStates(modules.values(), services);
    }

    /** Whether no module is starting, stopping or handling a task. A test waits for this. */
    public boolean isIdle() {
        return modules.values().stream().allMatch(HostedModule::isIdle);
    }

    /** Whether any module has a timer, work or a connection under way, and so would go on with no client. */
    public boolean awaitsEvents() {
        return versions().stream().anyMatch(ModuleInstance::awaitsEvents);
    }

    private Optional<HostedModule> withMid(int mid) {
        return modules.values().stream()
                .filter(module -> mid != 0 && module.mid() == mid)
                .findFirst();
    }

    private List<ModuleCandidate> offers(Predicate<ModuleCandidate> wanted) {
        return offers.stream().filter(wanted).toList();
    }

    private Optional<ModuleCandidate> newest(Predicate<ModuleCandidate> wanted) {
        return offers.stream().filter(wanted.and(offer -> !offer.withdrawn)).reduce((older, newer) -> newer);
    }

    private static CompletableFuture<Void> allOf(Stream<CompletableFuture<Void>> all) {
        return CompletableFuture.allOf(all.toArray(CompletableFuture<?>[]::new));
    }
}
