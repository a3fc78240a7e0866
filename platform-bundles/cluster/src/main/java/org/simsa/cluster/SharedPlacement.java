package org.simsa.cluster;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.simsa.carrier.BinaryFields;
import org.simsa.carrier.RelayOperation;
import org.simsa.cluster.directory.ClusterModules;
import org.simsa.cluster.directory.ListedModule;
import org.simsa.cluster.directory.ModuleLocation;
import org.simsa.cluster.majority.Majority;
import org.simsa.cluster.majority.Term;
import org.simsa.cluster.relay.LocationHost;
import org.simsa.cluster.relay.LocationHosts;
import org.simsa.cluster.relay.NodeChannels;
import org.simsa.spi.AdminException;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;
import org.simsa.spi.cluster.CodeVersion;
import org.simsa.spi.cluster.Fencing;
import org.simsa.spi.cluster.LocalModules;
import org.simsa.spi.cluster.Placement;
import org.simsa.spi.routing.ModuleLink;
import org.simsa.spi.routing.Refusal;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Claims locations for this node's hosted modules, stands by for those that run elsewhere, and hands them over. */
final class SharedPlacement implements Placement, LocationHosts.Decisions {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.cluster");
    private static final String LOST = "this node has lost its place in the cluster.";

    /** A node that has just joined has its votes, and a store that has just started its service, in a moment. */
    private static final Duration ARRIVAL_PATIENCE = Duration.ofSeconds(4);

    /** When a cluster first has its majority, the oldest node gets this long to claim what it had deployed. */
    private static final Duration HEAD_START = Duration.ofSeconds(2);

    private static final Duration QUIET_PATIENCE = Duration.ofSeconds(3);

    /** Beyond the successor's own limits on its start. */
    private static final Duration MOVE_PATIENCE = Duration.ofMinutes(1);

    // By folded name.
    private final Set<String> candidates = ConcurrentHashMap.newKeySet();
    private final Set<String> claiming = ConcurrentHashMap.newKeySet();
    private final Set<String> activating = ConcurrentHashMap.newKeySet();
    private final Map<String, HeldLocation> heldLocations = new ConcurrentHashMap<>();
    private final Map<String, String> declines = new ConcurrentHashMap<>();

    private final RouterCalls router;
    private final NodeChannels channels;
    private final ClusterModules modules;
    private final SharedStore store;
    private final Majority majority;
    private @Nullable LocationHosts hosts;
    private @Nullable LocalModules local;
    private volatile boolean draining;

    SharedPlacement(
            RouterCalls router, NodeChannels channels, ClusterModules modules, SharedStore store, Majority majority) {
        this.router = router;
        this.channels = channels;
        this.modules = modules;
        this.store = store;
        this.majority = majority;
    }

    void start(LocationHosts locations, LocalModules code) {
        hosts = locations;
        local = code;
        locations.onDecision(this);
        channels.on(RelayOperation.DECLINED, (from, in) -> {
            String name = BinaryFields.text(in);
            declines.replace(
                    name, "on " + channels.view().addressOf(from) + " it did not start: " + BinaryFields.text(in));
        });
    }

    @Override
    public boolean claim(String name, String type, boolean stateless, CodeVersion version) {
        String folded = Names.fold(name);
        claiming.add(folded);
        candidates.add(folded);
        try {
            return takeLocation(name, type, stateless, version);
        } finally {
            claiming.remove(folded);
        }
    }

    private boolean takeLocation(String name, String type, boolean stateless, CodeVersion version) {
        String folded = Names.fold(name);
        router.waitUntil(ARRIVAL_PATIENCE, () -> majority.term().holds() ? hasItsTurn(name) : !majority.couldAct());
        Term term = majority.term();
        ListedModule.Kind kind = stateless ? ListedModule.Kind.STATELESS : ListedModule.Kind.HOSTED;
        try {
            router.await(() -> !term.holds() || draining || hosts().hosted(name).isPresent()
                    ? CompletableFuture.completedFuture(Optional.<LocationHost>empty())
                    : hosts().take(name, location -> modules.addHosted(name, type, kind, location, version)));
        } catch (AdminException silence) {
            LOG.warn("The claim for {} will be made again: {}", Printable.of(name), silence.getMessage());
        }
        if (router.ask(() -> modules.named(name).filter(listing -> listing.kind() == ListedModule.Kind.ALIEN))
                .isPresent()) {
            candidates.remove(folded);
            throw new AdminException(Refusal.heldByAlien(name).reason() + ".");
        }
        Optional<LocationHost> host = router.ask(() -> hosts().hosted(name)).filter(found -> term.holds());
        host.ifPresentOrElse(
                found -> heldLocations.put(folded, new HeldLocation(found, term)),
                () -> LOG.info("This node stands by for {}", Printable.of(name)));
        return host.isPresent();
    }

    private boolean hasItsTurn(String name) {
        return channels.view().selfIsOldest()
                || modules.named(name).isPresent()
                || majority.term().age().compareTo(HEAD_START) > 0;
    }

    @Override
    public byte[] attach(String name, ModuleLink link) {
        HeldLocation held = requireHeld(name);
        router.waitUntil(ARRIVAL_PATIENCE, () -> store.fencing().isPresent());
        Fencing database = store.fencing().orElseThrow(() -> new AdminException("the store is not running."));
        if (router.ask(() -> held.host.listing().orElseThrow().kind()) == ListedModule.Kind.HOSTED) {
            held.takeOwnership(database);
        } else {
            database.share(name);
        }
        byte[] state = router.await(() -> held.host.open(link, held.term::holds));
        requireHeld(name);
        return state;
    }

    @Override
    public void confirm(String name) {
        HeldLocation held = requireHeld(name);
        ModuleLocation location = held.host.location();
        // Only a move has a fallback. If the directory no longer has this location, the edit closes it here.
        if (router.ask(() -> held.host.listing().flatMap(ListedModule::fallback))
                .isPresent()) {
            router.await(() -> modules.confirmLocation(name, location));
        }
        requireHeld(name);
        router.thread().execute(held.host::serve);
        LOG.info("This node now runs {}", Printable.of(name));
    }

    private HeldLocation requireHeld(String name) {
        return locationOf(name).filter(HeldLocation::isValid).orElseThrow(() -> new AdminException(LOST));
    }

    private Optional<HeldLocation> locationOf(String name) {
        return Optional.ofNullable(heldLocations.get(Names.fold(name)));
    }

    @Override
    public boolean decline(String name, String reason) {
        HeldLocation held = heldLocations.get(Names.fold(name));
        if (held == null) {
            return false;
        }
        held.awaitWrites();
        return router.ask(() -> {
            boolean atFault = held.isValid();
            Optional<UUID> fallback = held.host.listing().flatMap(ListedModule::fallback);
            if (atFault && fallback.isEmpty()) {
                withdraw(name);
            }
            // After a failed move it goes on standing by, since it may well start without that snapshot.
            fallback.ifPresent(node -> channels.tell(
                    node,
                    RelayOperation.DECLINED,
                    out -> out.add(Names.fold(name)).add(reason)));
            held.host.close(DisconnectReason.MODULE_ENDED);
            fallback.ifPresent(node -> activate(Names.fold(name)));
            return atFault;
        });
    }

    @Override
    public void announce(String name, CodeVersion version) {
        router.thread().execute(() -> modules.setVersion(name, channels.self(), version));
    }

    @Override
    public boolean beginHandover(String name) {
        return router.await(() -> locationOf(name)
                .filter(held -> held.isValid() && hasSuccessor(held.host))
                // A module too far behind to take what waits for it still hands over its state.
                .map(held -> held.host
                        .beginHandover()
                        .thenApply(drained -> true)
                        .completeOnTimeout(true, QUIET_PATIENCE.toMillis(), TimeUnit.MILLISECONDS))
                .orElse(CompletableFuture.completedFuture(false)));
    }

    static boolean hasSuccessor(LocationHost host) {
        return host.listing()
                .filter(listing ->
                        listing.locations().size() + listing.standbys().size() > 1)
                .isPresent();
    }

    @Override
    public boolean isQuiet(String name) {
        return router.ask(locationOf(name).orElseThrow().host::isDrained);
    }

    @Override
    public void cancelHandover(String name) {
        router.thread().execute(locationOf(name).orElseThrow().host::cancelHandover);
    }

    @Override
    public MoveResult move(String name, byte[] snapshot, ModuleLink link, boolean toOlder) {
        HeldLocation held = locationOf(name).orElseThrow();
        String folded = Names.fold(name);
        held.awaitWrites();
        if (!held.isValid()) {
            return new MoveResult(false, LOST);
        }
        declines.put(folded, "the other node went away, or did not start it in time.");
        router.thread().execute(() -> held.host.move(snapshot, toOlder));
        BooleanSupplier decided = () -> !held.term.holds() || isDecided(name, held.host.location());
        while (!router.waitUntil(MOVE_PATIENCE, decided)) {
            router.thread().execute(() -> modules.recall(name, channels.self()));
        }
        String reason = requireNonNull(declines.remove(folded));
        Optional<LocationHost> back = router.ask(() -> hosts().hosted(name));
        if (back.isEmpty() || !held.term.holds()) {
            return new MoveResult(false, held.term.holds() ? "" : LOST);
        }
        return takeBack(held, back.get(), link) ? new MoveResult(true, reason) : new MoveResult(false, LOST);
    }

    private boolean isDecided(String name, ModuleLocation former) {
        return modules.named(name)
                .filter(listing -> listing.locations().contains(former)
                        || listing.fallback().equals(Optional.of(channels.self())))
                .isEmpty();
    }

    /** The successor never served, so the paused instance is still the newest. It needs a new epoch all the same. */
    private boolean takeBack(HeldLocation former, LocationHost host, ModuleLink link) {
        heldLocations.put(Names.fold(host.name()), new HeldLocation(host, former.term));
        router.thread().execute(() -> hosts().passClients(former.host, host));
        try {
            attach(host.name(), link);
            confirm(host.name());
            return true;
        } catch (AdminException lost) {
            router.thread().execute(() -> host.close(DisconnectReason.CLUSTER_SPLIT));
            return false;
        }
    }

    @Override
    public void handOverState(String name, byte[] snapshot) {
        locationOf(name).ifPresent(held -> router.thread().execute(() -> held.host.handOverState(snapshot)));
    }

    @Override
    public void awaitWrites(String name) {
        locationOf(name).ifPresent(HeldLocation::awaitWrites);
    }

    @Override
    public void withdraw(String name) {
        candidates.remove(Names.fold(name));
        router.thread().execute(() -> {
            modules.removeStandby(name, channels.self());
            hosts().hosted(name)
                    .filter(host -> !host.hasLink())
                    .ifPresent(host -> host.close(DisconnectReason.MODULE_ENDED));
        });
    }

    @Override
    public void promoted(LocationHost host) {
        activate(Names.fold(host.name()));
    }

    private void activate(String name) {
        activating.add(name);
        local().activate(name).whenComplete((done, failure) -> activating.remove(name));
    }

    @Override
    public void deposed(String name) {
        local().restart(name);
    }

    /** Claims what could not be claimed earlier, and restarts what has lost its stored data. For the router thread. */
    void review() {
        heldLocations
                .entrySet()
                .removeIf(held -> held.getValue().host.isClosed() && !candidates.contains(held.getKey()));
        if (!majority.term().holds()) {
            return;
        }
        for (HeldLocation held : heldLocations.values()) {
            if (held.isValid() && held.isTakenOver()) {
                LOG.warn(
                        "Another server has used the stored data of {}, which therefore starts afresh",
                        Printable.of(held.host.name()));
                hosts().depose(held.host);
            }
        }
        for (String name : candidates) {
            boolean due = hosts().hosted(name)
                    .map(host ->
                            locationOf(name).filter(held -> held.host == host).isEmpty())
                    .orElseGet(() -> !draining
                            && modules.named(name)
                                    .filter(listing -> listing.has(channels.self()))
                                    .isEmpty());
            if (due && !claiming.contains(name) && !activating.contains(name)) {
                activate(name);
            }
        }
    }

    void setDraining(boolean now) {
        draining = now;
    }

    boolean isDraining() {
        return draining;
    }

    /** The folded names of the modules that this node runs or stands by for. */
    Set<String> candidates() {
        return Set.copyOf(candidates);
    }

    LocationHosts hosts() {
        return requireNonNull(hosts);
    }

    LocalModules local() {
        return requireNonNull(local);
    }
}
