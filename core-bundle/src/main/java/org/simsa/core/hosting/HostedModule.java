package org.simsa.core.hosting;

import static java.util.Objects.requireNonNull;

import java.net.BindException;
import java.nio.channels.OverlappingFileLockException;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.core.delivery.HostServices;
import org.simsa.core.delivery.HostedLink;
import org.simsa.core.state.StateOrigin;
import org.simsa.core.state.bytes.StateBytes;
import org.simsa.core.storage.KeptStore;
import org.simsa.core.versions.ModuleSource;
import org.simsa.spi.AdminException;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.cluster.Placement;
import org.simsa.spi.guard.Daemons;
import org.simsa.spi.guard.Deadline;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.routing.Refusal;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The life of one hosted module: start, swap, suspension and end. These block, and run one after another through
 * {@link #inTurn}, so a module that hangs holds up no other.
 */
final class HostedModule {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.module");

    /** How long a swap keeps messages waiting for the old version's {@code onStop}. */
    private static final Duration STOP_PATIENCE = Duration.ofSeconds(1);

    private final String name;
    private final HostServices services;
    private final DeployedVersions deployed;
    private final KeptStore keptStore;
    private final ExecutorService turns;
    private final AtomicInteger turnsLeft = new AtomicInteger();
    private final Consumer<ModuleInstance> onFault;
    private volatile @Nullable ModuleInstance starting;
    private volatile @Nullable HostedLink link;
    private volatile @Nullable ModuleInstance running;
    private volatile @Nullable ModuleSource source;
    private volatile int mid;
    private StateBytes keptState = StateBytes.EMPTY;

    HostedModule(String name, HostServices services, DeployedVersions deployed, Consumer<ModuleInstance> onFault) {
        this.deployed = deployed;
        this.onFault = onFault;
        this.name = name;
        this.services = services;
        this.keptStore = new KeptStore(name, services.storage());
        this.turns = new ThreadPoolExecutor(
                0,
                1,
                1,
                TimeUnit.SECONDS,
                new LinkedBlockingQueue<>(),
                Daemons.named("lifecycle-" + name, HostedModule.class));
    }

    CompletableFuture<Void> inTurn(Runnable change) {
        turnsLeft.incrementAndGet();
        return CompletableFuture.runAsync(change, turns).whenComplete((done, failure) -> turnsLeft.decrementAndGet());
    }

    /**
     * Starts the source, in place of the running version if there is one. If it throws, nothing has changed.
     *
     * @return false if another node runs the module, and this one stands by
     */
    boolean start(ModuleSource next, StartOptions options) {
        HostedLink existing = link;
        Placement placement = services.placement().orElse(null);
        if (existing != null) {
            swap(next, options, existing);
        } else if (placement == null) {
            if (onRouter(() -> services.server().isTaken(next.name()))) {
                throw new AdminException(Refusal.heldByAlien(next.name()).reason() + ".");
            }
            HostedLink target = new HostedLink(next.name(), services);
            launch(next, options, target, () -> StateBytes.EMPTY, fresh -> register(fresh, target));
        } else if (placement.claim(next.name(), next.type(), next.stateless(), deployed.of(next))) {
            startInCluster(next, options, placement);
        }
        return running != null;
    }

    private void swap(ModuleSource next, StartOptions options, HostedLink target) {
        ModuleSource previous = source;
        try {
            launch(next, options, target, () -> keptState, fresh -> retype(next));
        } catch (AdminException failure) {
            if (running == null || previous == null || !needsWhatIsHeld(failure)) {
                throw failure;
            }
            LOG.info("{} needs a port or a lock that its old version may hold, so that stops first", next.name());
            suspendWithState(options.policy());
            try {
                launch(next, options, target, () -> keptState, fresh -> retype(next));
            } catch (AdminException again) {
                throw relaunch(previous, target, again);
            }
        }
    }

    private static boolean needsWhatIsHeld(AdminException failure) {
        return Stream.<Throwable>iterate(failure, Objects::nonNull, Throwable::getCause)
                .flatMap(cause -> cause instanceof ForeignFailure copy ? copy.thrown().stream() : Stream.empty())
                .anyMatch(thrown -> thrown instanceof BindException || thrown instanceof OverlappingFileLockException);
    }

    /** Brings the old version back after the new one has failed. Returns the failure to report. */
    private AdminException relaunch(ModuleSource previous, HostedLink target, AdminException ofNext) {
        try {
            launch(previous, StartOptions.USUAL, target, () -> keptState, fresh -> retype(previous));
            return ofNext;
        } catch (AdminException ofPrevious) {
            return new AdminException(
                    ofNext.getMessage() + " The old version did not start again either: " + ofPrevious.getMessage(),
                    Objects.requireNonNullElse(ofNext.getCause(), ofNext));
        }
    }

    /** The link is connected before {@code onStart} here, because the module may inherit clients and state. */
    private void startInCluster(ModuleSource next, StartOptions options, Placement placement) {
        HostedLink target = new HostedLink(next.name(), services);
        try {
            launch(next, options, target, () -> StateBytes.of(placement.attach(next.name(), target)), fresh -> {
                confirm(fresh, placement);
                mid = target.registered().join();
                retype(next);
            });
        } catch (AdminException failure) {
            if (placement.decline(next.name(), String.valueOf(failure.getMessage()))) {
                throw failure;
            }
        }
    }

    private static void confirm(ModuleInstance fresh, Placement placement) {
        try {
            placement.confirm(fresh.source().name());
        } catch (AdminException lost) {
            fresh.finishStop(fresh.beginStop());
            throw lost;
        }
    }

    private void launch(
            ModuleSource next,
            StartOptions options,
            HostedLink target,
            Supplier<StateBytes> firstState,
            Consumer<ModuleInstance> onStarted) {
        Duration limit = services.startTime().multipliedBy(options.patience());
        ModuleInstance fresh = new ModuleInstance(next, target, keptStore, services, onFault);
        ModuleInstance old = running;
        StateHandover handover = null;
        starting = fresh;
        try {
            fresh.create(limit);
            handover = old == null
                    ? StateHandover.of(firstState.get(), options.policy())
                    : StateHandover.from(old, options.policy(), services);
            restore(fresh, handover, limit);
            fresh.start(limit);
        } catch (AdminException failure) {
            // First, so that the old version never reads what the failed one stored.
            fresh.mute();
            if (old != null && handover != null) {
                old.serve();
            }
            fresh.release(ModuleInstance.respondsAfter(failure));
            throw failure;
        } finally {
            starting = null;
            if (old != null && handover != null) {
                handover.state().close();
            }
        }
        target.setAdmission(fresh.program().admission());
        if (old != null && handover.responsive() && handover.origin() != StateOrigin.DROPPED) {
            ResetFields.hint(old, fresh, target);
        }
        onStarted.accept(fresh);
        fresh.commit(
                link != null && (handover.origin() == StateOrigin.SWAP || handover.origin() == StateOrigin.STOPPED));
        takeOver(fresh, target, old, handover.responsive());
    }

    private static void restore(ModuleInstance fresh, StateHandover handover, Duration limit) {
        try {
            fresh.restore(handover, limit);
        } catch (AdminException failure) {
            throw new AdminException(
                    failure.getMessage() + " " + fresh.howToDropState(),
                    Objects.requireNonNullElse(failure.getCause(), failure));
        }
    }

    private void retype(ModuleSource next) {
        services.thread().execute(() -> services.server().update(mid, next.type()));
        services.placement().ifPresent(placement -> placement.announce(next.name(), deployed.of(next)));
    }

    private void register(ModuleInstance fresh, HostedLink target) {
        ModuleSource next = fresh.source();
        services.thread().execute(() -> services.server().register(next.name(), next.type(), target));
        try {
            mid = target.registered().join();
        } catch (CompletionException refused) {
            fresh.finishStop(fresh.beginStop());
            throw new AdminException(requireNonNull(refused.getCause()).getMessage() + ".");
        }
    }

    private void takeOver(ModuleInstance fresh, HostedLink target, @Nullable ModuleInstance old, boolean oldResponds) {
        CompletableFuture<Boolean> stopping = old != null && oldResponds ? old.beginStop() : null;
        if (stopping != null) {
            Deadline.awaitEvenIfDebugging(stopping, STOP_PATIENCE);
        }
        dropKeptState();
        link = target;
        source = fresh.source();
        running = fresh;
        target.errors().forgetKinds();
        fresh.serve();
        if (old != null) {
            LOG.info("Module {} now runs its new version", fresh.source().name());
            if (stopping != null) {
                old.finishStop(stopping);
            } else {
                old.release(false);
            }
        }
    }

    /**
     * As {@link #suspend}, but only if the state can be had.
     *
     * @throws AdminException if not; the version then goes on
     */
    void suspendWithState(StatePolicy policy) {
        ModuleInstance version = requireNonNull(running);
        StateHandover handover = StateHandover.from(version, policy, services);
        handover.requireComplete(version);
        keptState = handover.state();
        stop(version, handover.responsive() && (policy == StatePolicy.DROP || version.saveAll()));
    }

    /** Stops the running version but keeps its state, its clients and their messages for the next one. */
    void suspend() {
        stopRunning(true);
    }

    /**
     * Stops the module. Its clients are closed, unless another node of the cluster takes it over.
     *
     * @return a sentence if kept state has been lost
     */
    Optional<String> end(DisconnectReason reason) {
        HostedLink ending = link;
        ModuleSource code = source;
        if (ending == null || code == null) {
            return Optional.empty();
        }
        Optional<Placement> handover = services.placement().filter(placement -> placement.beginHandover(code.name()));
        handover.ifPresent(begun -> awaitEmptyMailbox(ending));
        stopRunning(handover.isPresent());
        services.placement().ifPresent(placement -> placement.awaitWrites(code.name()));
        // Without the state, the next node reads the stored one.
        byte[] handedOn =
                handover.isPresent() && StateHandover.fitsInOnePiece(keptState) ? keptState.toArray() : new byte[0];
        handover.ifPresent(placement -> placement.handOverState(code.name(), handedOn));
        onRouter(() -> ending.close(reason));
        forget(handedOn.length > 0);
        Optional<String> loss = StateProblems.lossOf(this);
        loss.ifPresent(sentence -> LOG.error("{}", sentence));
        return loss;
    }

    /**
     * A swap with another node of the cluster: this version is only paused until that one has started.
     *
     * @throws AdminException if the move failed
     */
    void move(boolean toOlder) {
        ModuleInstance version = running;
        Placement placement = services.placement().orElseThrow();
        if (version == null || version.source().stateless()) {
            end(DisconnectReason.MODULE_ENDED);
            return;
        }
        if (!placement.beginHandover(name)) {
            throw new AdminException("no node stands by for it any more.");
        }
        StateHandover handover;
        byte[] state;
        try {
            if (!awaitEmptyMailbox(requireNonNull(link)) || !placement.isQuiet(name)) {
                throw new AdminException("it, or a node of its clients, is too far behind with its messages.");
            }
            handover = StateHandover.from(version, StatePolicy.KEEP, services);
            handover.requireComplete(version);
            state = handover.forAnotherNode(version);
        } catch (AdminException failure) {
            placement.cancelHandover(name);
            throw failure;
        }
        boolean responsive = handover.responsive() && version.saveAll();
        Placement.MoveResult result = placement.move(name, state, requireNonNull(link), toOlder);
        if (result.stays()) {
            version.serve();
        } else {
            stop(version, responsive);
            forget(true);
        }
        if (!result.problem().isEmpty()) {
            throw new AdminException(result.problem());
        }
    }

    private void dropKeptState() {
        keptState.close();
        keptState = StateBytes.EMPTY;
    }

    /** @param handedOn whether another node has the state now */
    private void forget(boolean handedOn) {
        keptStore.end();
        if (handedOn) {
            keptStore.forgetProblems();
        }
        link = null;
        source = null;
        dropKeptState();
        mid = 0;
    }

    private boolean awaitEmptyMailbox(HostedLink ending) {
        long deadline = System.nanoTime() + services.startTime().toNanos();
        while (versions().anyMatch(version -> version.fault().isEmpty())
                && onRouter(ending::queuedBytes) > 0
                && System.nanoTime() < deadline) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
        }
        return onRouter(ending::queuedBytes) == 0;
    }

    private void stopRunning(boolean keepState) {
        ModuleInstance version = running;
        if (version == null) {
            return;
        }
        boolean responsive = version.pause(version.fault().isPresent() ? STOP_PATIENCE : services.startTime());
        if (!responsive) {
            StateHandover.warnOfStuck(version);
        }
        dropKeptState();
        if (keepState && responsive && version.fault().isEmpty()) {
            try {
                keptState = version.snapshot(StatePolicy.KEEP_UNLESS_STUCK, services.startTime());
            } catch (AdminException failure) {
                LOG.warn("{} hands on no state: {}", version.source().name(), failure.getMessage());
                responsive = ModuleInstance.respondsAfter(failure);
            }
        }
        if (!responsive || version.fault().isPresent()) {
            version.loseAll("it " + version.fault().orElse("is stuck in a callback") + ".");
        }
        stop(version, responsive && (version.fault().isPresent() || version.saveAll()));
    }

    private void stop(ModuleInstance version, boolean responsive) {
        if (responsive) {
            version.finishStop(version.beginStop());
        } else {
            version.release(false);
        }
        running = null;
    }

    private <T> T onRouter(Supplier<T> work) {
        return services.thread().call(work).join();
    }

    /** The version that serves, and the one that is starting. */
    Stream<ModuleInstance> versions() {
        return Stream.of(running, starting).filter(Objects::nonNull);
    }

    KeptStore keptStore() {
        return keptStore;
    }

    Optional<HostedLink> link() {
        return Optional.ofNullable(link);
    }

    String name() {
        return name;
    }

    /** The source that runs, or that ran last if the module is suspended; {@code null} once it has ended. */
    @Nullable
    ModuleSource source() {
        return source;
    }

    Optional<ModuleInstance> running() {
        return Optional.ofNullable(running);
    }

    boolean isRunning() {
        return running != null;
    }

    /** 0 unless it is running or suspended. */
    int mid() {
        return mid;
    }

    boolean isIdle() {
        HostedLink current = link;
        return turnsLeft.get() == 0 && (current == null || current.mailbox().isIdle());
    }
}
