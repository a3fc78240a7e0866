package org.simsa.cluster;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.cluster.directory.ClusterModules;
import org.simsa.cluster.directory.ListedModule;
import org.simsa.cluster.relay.LocationHost;
import org.simsa.cluster.relay.LocationHosts;
import org.simsa.cluster.relay.NodeChannels;
import org.simsa.spi.AdminException;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;
import org.simsa.spi.cluster.LocalModules;
import org.simsa.spi.cluster.Placement;
import org.simsa.spi.routing.ModuleLink;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.routing.RouterThread;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Claims locations for this node's hosted modules, stands by for those that run elsewhere, and hands them over. {@code
 * claim}, {@code attach}, {@code beginHandover} and {@code drain} block, so the router thread must not call them.
 */
final class SharedPlacement implements Placement, LocationHosts.Decisions {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.cluster");

    /** Long enough to outlast the loss of a node in the middle of a step. */
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    /** How long after a node has joined the modules here check whether it has taken over their stored data. */
    private static final Duration OWNERSHIP_CHECK_DELAY = Duration.ofSeconds(2);

    private final Set<String> candidates = ConcurrentHashMap.newKeySet();

    /** The locations that have taken ownership of their module's stored data. One that is still opening has not. */
    private final Set<LocationHost> owners =
            Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

    private final RouterThread thread;
    private final NodeChannels channels;
    private final ClusterModules modules;
    private final SharedStore store;
    private @Nullable LocationHosts hosts;
    private @Nullable LocalModules local;
    private volatile boolean draining;

    SharedPlacement(RouterThread thread, NodeChannels channels, ClusterModules modules, SharedStore store) {
        this.thread = thread;
        this.channels = channels;
        this.modules = modules;
        this.store = store;
    }

    void start(LocationHosts locations, LocalModules code) {
        hosts = locations;
        local = code;
        locations.onDecision(this);
    }

    @Override
    public boolean claim(String name, String type, boolean stateless) {
        candidates.add(Names.fold(name));
        ListedModule.Kind kind = stateless ? ListedModule.Kind.STATELESS : ListedModule.Kind.HOSTED;
        boolean placed = onRouter(() -> {
            if (hosts().hosted(name).isPresent() || draining) {
                return CompletableFuture.completedFuture(hosts().hosted(name).isPresent());
            }
            return hosts().take(name, location -> modules.addHosted(name, type, kind, location))
                    .thenApply(host -> {
                        if (modules.named(name)
                                .filter(listing -> listing.kind() == ListedModule.Kind.ALIEN)
                                .isPresent()) {
                            throw new AdminException(Refusal.heldByAlien(name).reason() + ".");
                        }
                        return hosts().hosted(name).isPresent();
                    });
        });
        if (!placed) {
            LOG.info("This node stands by for {}", Printable.of(name));
        }
        return placed;
    }

    @Override
    public byte[] attach(String name, ModuleLink link) {
        LocationHost host = onRouter(() -> CompletableFuture.completedFuture(hosts().hosted(name)))
                .orElseThrow(() -> new AdminException("this node has lost its place in the cluster."));
        byte[] state = onRouter(() -> host.open(link));
        if (isSoleLocation(host)) {
            store.takeOwnership(name);
            owners.add(host);
        }
        LOG.info("This node now runs {}", Printable.of(name));
        return state;
    }

    @Override
    public boolean beginHandover(String name) {
        return onRouter(() -> hosts().hosted(name)
                .filter(SharedPlacement::hasSuccessor)
                // A module too far behind to take what waits for it still hands over its state.
                .map(host ->
                        host.beginHandover().thenApply(drained -> true).completeOnTimeout(true, 3, TimeUnit.SECONDS))
                .orElse(CompletableFuture.completedFuture(false)));
    }

    private static boolean isSoleLocation(LocationHost host) {
        return host.listing()
                .filter(listing -> listing.kind() == ListedModule.Kind.HOSTED)
                .isPresent();
    }

    private static boolean hasSuccessor(LocationHost host) {
        return host.listing()
                .filter(listing ->
                        listing.locations().size() + listing.standbys().size() > 1)
                .isPresent();
    }

    @Override
    public void handOverState(String name, byte[] snapshot) {
        thread.execute(() -> hosts().hosted(name).ifPresent(host -> host.handOverState(snapshot)));
    }

    @Override
    public void withdraw(String name) {
        candidates.remove(Names.fold(name));
        thread.execute(() -> {
            modules.removeStandby(name, channels.self());
            hosts().hosted(name)
                    .filter(host -> !host.hasLink())
                    .ifPresent(host -> host.close(DisconnectReason.MODULE_ENDED));
        });
    }

    @Override
    public void promoted(LocationHost host) {
        local().activate(host.name());
    }

    @Override
    public void deposed(String name) {
        local().restart(name);
    }

    /**
     * A node that was cut off may have run a module too, and so taken its tables in the database.
     *
     * @param rejoined whether this node is the one that was cut off, so that the directory has forgotten its standbys
     */
    void nodeJoined(boolean rejoined) {
        if (rejoined) {
            candidates.forEach(local()::activate);
        }
        thread.schedule(
                OWNERSHIP_CHECK_DELAY,
                () -> hosts().all().stream()
                        .filter(owners::contains)
                        .forEach(host -> store.hasLostOwnership(host.name())
                                .thenAcceptAsync(
                                        lost -> {
                                            if (lost
                                                    && hosts().hosted(host.name())
                                                            .equals(Optional.of(host))) {
                                                LOG.warn(
                                                        "Another node has used the stored data of {}, which therefore starts afresh",
                                                        Printable.of(host.name()));
                                                hosts().depose(host);
                                            }
                                        },
                                        thread)));
    }

    /** Blocks until the modules that can move have moved. */
    void drain(boolean nowDraining) {
        draining = nowDraining;
        onRouter(() -> {
            if (!nowDraining) {
                candidates.forEach(local()::activate);
                return CompletableFuture.completedFuture(true);
            }
            Stream<CompletionStage<?>> withdrawals =
                    candidates.stream().map(name -> modules.removeStandby(name, channels.self()));
            Stream<CompletionStage<?>> moves = candidates.stream()
                    .filter(name -> hosts().hosted(name)
                            .filter(SharedPlacement::hasSuccessor)
                            .isPresent())
                    .map(local()::restart);
            return CompletableFuture.allOf(Stream.concat(withdrawals, moves)
                            .map(CompletionStage::toCompletableFuture)
                            .toArray(CompletableFuture<?>[]::new))
                    .thenApply(done -> true);
        });
    }

    /** For the router thread. */
    List<String> runningHere() {
        return hosts().all().stream().map(LocationHost::name).sorted().toList();
    }

    boolean isDraining() {
        return draining;
    }

    private <T> T onRouter(Supplier<CompletableFuture<T>> step) {
        try {
            return thread.call(step)
                    .thenCompose(result -> result)
                    .orTimeout(PATIENCE.toSeconds(), TimeUnit.SECONDS)
                    .join();
        } catch (CompletionException failure) {
            throw failure.getCause() instanceof AdminException explained
                    ? explained
                    : new AdminException("the cluster did not answer in time.", failure);
        }
    }

    private LocationHosts hosts() {
        return requireNonNull(hosts);
    }

    private LocalModules local() {
        return requireNonNull(local);
    }
}
