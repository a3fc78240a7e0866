package org.simsa.cluster;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import java.util.function.Supplier;
import org.simsa.cluster.directory.ClusterClients;
import org.simsa.cluster.directory.ListedModule;
import org.simsa.cluster.directory.ModuleLocation;
import org.simsa.cluster.directory.SharedDirectory;
import org.simsa.cluster.majority.Majority;
import org.simsa.cluster.majority.Term;
import org.simsa.cluster.relay.ClusterRelay;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.ClientLink;
import org.simsa.spi.routing.ModuleLink;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.routing.RoomStatus;
import org.simsa.spi.routing.Router;
import org.simsa.spi.routing.RouterThread;
import org.simsa.spi.settings.LimitSettings;
import org.simsa.spi.settings.Settings;

/**
 * The router of a cluster node. It passes clients to the local router, and lists modules in the shared directory. For
 * the router thread.
 */
record SharedRouter(
        RouterThread thread,
        Router local,
        ClusterRelay relay,
        SharedDirectory directory,
        SharedPlacement placement,
        Majority majority,
        Supplier<Settings> settings)
        implements Router {
    private static final Refusal DRAINING = Refusal.because("this node is being drained; connect to another");
    private static final Refusal MINORITY =
            Refusal.because("this node has no majority in its cluster; connect to another");

    @Override
    public void connectClient(String name, OptionalInt key, int mid, ClientLink link) {
        thread.requireCurrent();
        if (!majority.term().holds()) {
            link.refused(MINORITY);
        } else if (placement.isDraining()) {
            link.refused(DRAINING);
        } else {
            local.connectClient(name, key, mid, link);
        }
    }

    @Override
    public void connectGuest(String name, String moduleName, ClientLink link) {
        thread.requireCurrent();
        if (!majority.term().holds()) {
            link.refused(MINORITY);
        } else if (placement.isDraining() && !link.address().isEmpty()) {
            // Not for a module that still runs here, which must be able to call others.
            link.refused(DRAINING);
        } else {
            local.connectGuest(name, moduleName, link);
        }
    }

    @Override
    public void connectModule(String name, String type, OptionalInt key, ModuleLink link) {
        thread.requireCurrent();
        Refusal.ofModule(
                        name,
                        type,
                        link.isPushed() ? 0 : directory.listings().all().size(),
                        settings.get().get(LimitSettings.MODULES))
                .ifPresentOrElse(
                        link::refused,
                        () -> takeLocation(
                                name,
                                link,
                                location -> directory.listings().addAlien(name, type, key, location),
                                Refusal.NAME_IN_USE));
    }

    @Override
    public void connectWorker(String name, int mid, OptionalInt key, ModuleLink link) {
        thread.requireCurrent();
        if (directory.listings().withMid(mid).isEmpty()) {
            link.refused(Refusal.noSuchModule(mid));
        } else {
            takeLocation(
                    name,
                    link,
                    location -> directory.listings().addWorker(name, mid, key, location),
                    Refusal.notWorkerOf(mid));
        }
    }

    private void takeLocation(
            String name,
            ModuleLink link,
            Function<ModuleLocation, CompletableFuture<List<ListedModule>>> request,
            Refusal refusal) {
        Term term = majority.term();
        if (!term.holds() || placement.isDraining()) {
            link.refused(term.holds() ? DRAINING : MINORITY);
            return;
        }
        relay.hosts().take(name, request).whenComplete((host, failure) -> {
            if (failure != null) {
                link.refused(Refusal.because("the cluster's directory does not answer"));
            } else {
                host.ifPresentOrElse(
                        granted -> {
                            granted.serve();
                            granted.open(link, term::holds);
                        },
                        () -> link.refused(refusal));
            }
        });
    }

    @Override
    public boolean disconnectClient(int id, DisconnectReason reason) {
        thread.requireCurrent();
        Optional<ClusterClients.Holder> client = directory.clients().withId(id);
        if (client.isPresent() && client.get().node().equals(relay.self())) {
            return local.disconnectClient(id, reason);
        }
        client.ifPresent(remote -> relay.closeClient(remote.node(), id, reason));
        return client.isPresent();
    }

    @Override
    public boolean disconnectModule(int mid, DisconnectReason reason) {
        thread.requireCurrent();
        Optional<ListedModule> listing =
                directory.listings().withMid(mid).filter(found -> found.kind() == ListedModule.Kind.ALIEN);
        listing.ifPresent(alien -> alien.locations().forEach(location -> relay.closeLocation(location, reason)));
        return listing.isPresent();
    }

    @Override
    public CompletionStage<List<RoomStatus>> rooms(int mid) {
        return local.rooms(mid);
    }
}
