package org.simsa.cluster;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.simsa.cluster.directory.ClusterClients;
import org.simsa.cluster.directory.ClusterModules;
import org.simsa.cluster.directory.ListedModule;
import org.simsa.cluster.directory.SharedDirectory;
import org.simsa.cluster.grid.Grid;
import org.simsa.cluster.relay.ClusterRelay;
import org.simsa.cluster.relay.LocationHosts;
import org.simsa.cluster.relay.NodeChannels;
import org.simsa.spi.AdminException;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.admin.ClientStatus;
import org.simsa.spi.admin.ClusterAdministration;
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
    private @Nullable ClusterRelay relay;
    private long ticks;
    private int unsettledSweeps;
    private int quietSweeps;
    private volatile boolean leaving;

    ClusterNode(Grid grid, RouterThread thread, Supplier<Settings> settings, MidHistory mids, SharedStore store) {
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
        this.placement = new SharedPlacement(thread, channels, modules, store);
        CompletableFuture.allOf(modules.sweep(node -> false), clients.sweep(node -> false))
                .join();
        logMembers(channels.view());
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
                thread, routes.router(), started, new SharedDirectory(clients, modules), placement, settings);
    }

    private void tick() {
        if (leaving) {
            return;
        }
        thread.schedule(TICK, this::tick);
        Optional<Grid.View> view = grid.view();
        view.filter(next -> !next.equals(channels.view())).ifPresent(this::membersChanged);
        requireNonNull(relay).tick();
        if (++ticks % TICKS_PER_SWEEP == 0 && view.isPresent()) {
            sweep();
        }
    }

    private void membersChanged(Grid.View next) {
        Grid.View before = channels.view();
        logMembers(next);
        if (!next.self().equals(before.self())) {
            LOG.warn("This node was cut off and has joined the others again, so its clients and modules start afresh");
            requireNonNull(relay).reset();
            modules.forget();
            clients.forget();
        }
        channels.follow(next);
        if (next.nodes().stream().anyMatch(node -> !before.has(node.id()))) {
            placement.nodeJoined(!next.self().equals(before.self()));
        }
        unsettledSweeps = UNSETTLED_SWEEPS;
        sweep();
    }

    private void sweep() {
        // Asked afresh each time, on the sweep's own thread: a node may join between now and then.
        Predicate<UUID> lost = node -> grid.view()
                .filter(view -> view.selfIsOldest() && !view.has(node))
                .isPresent();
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
        return new ClusterOverview(thread, channels, new SharedDirectory(clients, modules), announcements, placement);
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
        clients.close();
        modules.close();
        announcements.close();
        grid.close();
    }
}
