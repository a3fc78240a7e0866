package org.simsa.cluster;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.simsa.cluster.directory.ClusterClients;
import org.simsa.cluster.directory.ClusterModules;
import org.simsa.cluster.directory.ListedModule;
import org.simsa.cluster.directory.SharedDirectory;
import org.simsa.cluster.grid.Grid;
import org.simsa.cluster.majority.Majority;
import org.simsa.cluster.majority.Term;
import org.simsa.cluster.relay.ClusterRelay;
import org.simsa.cluster.relay.LocationHosts;
import org.simsa.cluster.relay.NodeChannels;
import org.simsa.settings.catalogue.ClusterSettings;
import org.simsa.spi.AdminException;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.admin.ClientStatus;
import org.simsa.spi.admin.ClusterAdministration;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.cluster.Cluster;
import org.simsa.spi.cluster.LocalModules;
import org.simsa.spi.cluster.LocalRoutes;
import org.simsa.spi.cluster.Placement;
import org.simsa.spi.routing.Directory;
import org.simsa.spi.routing.MidHistory;
import org.simsa.spi.routing.Router;
import org.simsa.spi.routing.RouterThread;
import org.simsa.spi.settings.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** This node of the cluster: it creates the parts, and polls Hazelcast's list of members on the router thread. */
final class ClusterNode implements Cluster {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.cluster");
    private static final Duration TICK = Duration.ofMillis(100);
    private static final int TICKS_PER_SWEEP = 10;

    /** After the members change, the clients too are read again for this many sweeps, while the maps settle. */
    private static final int UNSETTLED_SWEEPS = 5;

    /**
     * Sweeps between readings of the clients at other times, in case an event was lost. More clients add more sweeps.
     */
    private static final int QUIET_SWEEPS = 60;

    private static final int CLIENTS_PER_QUIET_SWEEP = 1000;

    private static final Duration LEAVE_TIME = Duration.ofSeconds(3);

    private final Grid grid;
    private final RouterThread thread;
    private final Supplier<Settings> settings;
    private final NodeChannels channels;
    private final ClusterModules modules;
    private final ClusterClients clients;
    private final NodeAnnouncements announcements;
    private final SharedPlacement placement;
    private final Majority majority;
    private final SharedStore store;
    private final FileCopies copies;

    /** The nodes that may still be acting, as the given node counted them; null while it cannot tell. */
    private record Backed(UUID counter, Set<UUID> nodes) {}

    private volatile @Nullable Backed backed;
    private @Nullable Term term;
    private @Nullable String reasonForLeaving;
    private long termEndedAt;
    private boolean clientsMustGo;
    private @Nullable ClusterRelay relay;
    private long ticks;
    private int unsettledSweeps;
    private int quietSweeps;
    private volatile boolean leaving;

    ClusterNode(
            Grid grid,
            RouterThread thread,
            Supplier<Settings> settings,
            MidHistory mids,
            SharedStore store,
            BiFunction<Path, StatePolicy, String> deployer) {
        this.store = store;
        this.grid = grid;
        this.thread = thread;
        this.settings = settings;
        this.channels = new NodeChannels(
                grid,
                thread,
                grid.view()
                        .orElseThrow(() -> new AdminException(
                                "This node left the cluster as soon as it had joined; start it again.")));
        this.modules = new ClusterModules(grid, thread, HostingSettings.firstModules(settings.get()), mids);
        this.clients = new ClusterClients(grid, thread, channels::self);
        this.announcements = new NodeAnnouncements(grid, thread, channels, store);
        this.majority = new Majority(channels, thread, settings.get(), store::fencing, modules::countOn);
        this.placement = new SharedPlacement(new RouterCalls(thread), channels, modules, store, majority);
        this.copies = new FileCopies(new RouterCalls(thread), channels, this::secret, deployer);
        CompletableFuture.allOf(modules.sweep(node -> false), clients.sweep(node -> false))
                .join();
        logMembers(channels.view());
    }

    private String secret() {
        try {
            return settings.get().get(ClusterSettings.SECRET)
                    + store.sharedIdentity().join();
        } catch (CompletionException down) {
            throw new AdminException("The file cannot go from node to node while the database is down.", down);
        }
    }

    @Override
    public Router start(LocalRoutes routes, LocalModules local) {
        ClusterRelay started = new ClusterRelay(channels, modules, routes);
        relay = started;
        thread.execute(() -> {
            placement.start(started.hosts(), local);
            started.start();
            tick();
        });
        return new SharedRouter(
                thread, routes.router(), started, new SharedDirectory(clients, modules), placement, majority, settings);
    }

    private void tick() {
        if (leaving) {
            return;
        }
        thread.schedule(TICK, this::tick);
        Optional<Grid.View> view = grid.view();
        view.filter(next -> !next.equals(channels.view())).ifPresent(this::membersChanged);
        majority.tick();
        if (majority.mustStay()) {
            grid.stopSeeking();
        } else {
            grid.seekOthers(majority.addresses());
        }
        if (view.isPresent()) {
            majority.reasonToLeave().ifPresent(this::leaveForNow);
        }
        followTerm();
        requireNonNull(relay).tick();
        Backed now = majority.backed()
                .map(nodes -> new Backed(channels.self(), nodes))
                .orElse(null);
        boolean changed = !Objects.equals(now, backed);
        backed = now;
        if (changed) {
            unsettledSweeps = UNSETTLED_SWEEPS;
        }
        if ((++ticks % TICKS_PER_SWEEP == 0 || changed) && view.isPresent()) {
            sweep();
            placement.review();
        }
    }

    private void followTerm() {
        if (term != null && !term.holds()) {
            LOG.warn("This node has lost its majority, so its modules stop");
            term = null;
            termEndedAt = System.nanoTime();
            clientsMustGo = true;
            LocationHosts hosts = requireNonNull(relay).hosts();
            hosts.all().forEach(hosts::depose);
        }
        if (term == null && majority.term().holds()) {
            LOG.info("This node has a majority");
            term = majority.term();
            clientsMustGo = false;
            requireNonNull(relay).follow();
            placement.review();
        }
        // Clients wait while the votes may yet come, as when the lease is passing to this node.
        long patience = settings.get().get(ClusterSettings.FAILURE_TIME).toNanos();
        if (clientsMustGo && (!majority.couldAct() || System.nanoTime() - termEndedAt > patience)) {
            clientsMustGo = false;
            requireNonNull(relay).reset();
        }
    }

    private void leaveForNow(String reason) {
        LOG.warn("This node leaves the cluster, since {}", reason);
        reasonForLeaving = reason;
        majority.resign();
        grid.leaveUntilReachable(majority.addresses(), () -> !majority.isLeasedElsewhere());
        channels.follow(channels.view().alone());
        majority.follow(channels.view());
        requireNonNull(relay).reset();
    }

    private void membersChanged(Grid.View next) {
        Grid.View before = channels.view();
        logMembers(next);
        if (!next.self().equals(before.self())) {
            LOG.warn("This node was cut off and has joined the others again, so its clients and modules start afresh");
            reasonForLeaving = null;
            majority.resign();
            requireNonNull(relay).reset();
            modules.forget();
            clients.forget();
        }
        channels.follow(next);
        majority.follow(next);
        unsettledSweeps = UNSETTLED_SWEEPS;
        sweep();
    }

    private void sweep() {
        Predicate<UUID> lost = this::isLost;
        modules.sweep(lost);
        announcements.sweep(lost, placement.isDraining());
        if (++quietSweeps > QUIET_SWEEPS + clients.all().size() / CLIENTS_PER_QUIET_SWEEP) {
            unsettledSweeps = Math.max(unsettledSweeps, 1);
        }
        if (unsettledSweeps > 0) {
            quietSweeps = 0;
            clients.sweep(lost).thenAccept(done -> unsettledSweeps -= done ? 1 : 0);
        }
    }

    /** Asked on the sweep's own thread, and afresh each time: a node may have joined since the sweep was planned. */
    private boolean isLost(UUID node) {
        Backed known = backed;
        return known != null
                && !known.nodes().contains(node)
                && majority.term().holds()
                && grid.view()
                        .filter(view -> view.self().equals(known.counter()) && view.selfIsOldest() && !view.has(node))
                        .isPresent();
    }

    private static void logMembers(Grid.View view) {
        LOG.info(
                "The cluster has {}: {}",
                view.nodes().size() == 1 ? "1 node" : view.nodes().size() + " nodes",
                view.nodes().stream().map(Grid.Node::address).collect(Collectors.joining(", ")));
    }

    @Override
    public Directory directory() {
        return new SharedDirectory(clients, modules);
    }

    @Override
    public Placement placement() {
        return placement;
    }

    @Override
    public ClusterAdministration administration() {
        return new ClusterOverview(
                new RouterCalls(thread),
                channels,
                new SharedDirectory(clients, modules),
                announcements,
                placement,
                majority,
                () -> Optional.ofNullable(reasonForLeaving),
                copies);
    }

    @Override
    public List<ClientStatus> clientsElsewhere() {
        thread.requireCurrent();
        return clients.all().stream()
                .filter(client -> !client.node().equals(channels.self()))
                .map(client -> new ClientStatus(
                        client.id(),
                        client.name(),
                        client.mid(),
                        modules.withMid(client.mid()).map(ListedModule::name).orElse(""),
                        "",
                        "",
                        Instant.ofEpochMilli(client.since()),
                        0))
                .toList();
    }

    @Override
    public boolean isHosted(int mid) {
        thread.requireCurrent();
        return modules.withMid(mid)
                .filter(listing -> listing.kind() != ListedModule.Kind.ALIEN)
                .isPresent();
    }

    @Override
    public void leave() {
        LocationHosts hosts = requireNonNull(relay).hosts();
        thread.execute(() -> hosts.all().forEach(host -> host.close(DisconnectReason.SHUTDOWN)));
        long deadline = System.nanoTime() + LEAVE_TIME.toNanos();
        // Asked twice, because a location's state is sent one step after the location has left the directory.
        for (int quiet = 0; quiet < 2 && System.nanoTime() < deadline; LockSupport.parkNanos(TICK.toNanos() / 10)) {
            quiet = thread.call(() -> hosts.isSettled() && channels.isIdle()).join() ? quiet + 1 : 0;
        }
        leaving = true;
        // No tick is under way after this, so none can ask for the lease again.
        thread.call(() -> true).join();
        majority.close();
        clients.close();
        modules.close();
        announcements.close();
        grid.close();
    }
}
