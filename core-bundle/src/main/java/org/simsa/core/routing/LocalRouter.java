package org.simsa.core.routing;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.simsa.spi.AdminException;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.MessageCounts;
import org.simsa.spi.cluster.LocalRoutes;
import org.simsa.spi.routing.ClientLink;
import org.simsa.spi.routing.Directory;
import org.simsa.spi.routing.ModuleLink;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.routing.RoomStatus;
import org.simsa.spi.routing.Router;
import org.simsa.spi.routing.RouterThread;
import org.simsa.spi.settings.LimitSettings;
import org.simsa.spi.settings.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Admits clients and modules, and keeps the route of each module on this server. */
public final class LocalRouter implements Router, LocalRoutes {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.router");
    private static final Refusal STOPPING = Refusal.because(DisconnectReason.SHUTDOWN.sentence());

    private final Map<Integer, Route> routes = new TreeMap<>();
    private final Directory directory;
    private final RouterThread thread;
    private final Supplier<Settings> settings;
    private MessageCounts ofEndedModules = new MessageCounts(0, 0);
    private long guestNumber = 1;
    private boolean stopping;

    public LocalRouter(Directory directory, RouterThread thread, Supplier<Settings> settings) {
        this.directory = directory;
        this.thread = thread;
        this.settings = settings;
    }

    @Override
    public void connectClient(String name, OptionalInt key, int mid, ClientLink link) {
        connect(name, key, mid, link, link::refused);
    }

    private void connect(String name, OptionalInt key, int mid, ClientLink link, Consumer<Refusal> refuse) {
        thread.requireCurrent();
        Route route = routes.get(mid);
        boolean isFree = directory.clientNameAvailable(name, key);
        boolean ownsName = route == null || !route.leavesNameToModule(link, isFree);
        Optional<String> nameProblem =
                Names.problemWithName(name).or(() -> isFree || !ownsName ? Optional.empty() : Optional.of("is in use"));
        if (nameProblem.isPresent()) {
            refuse.accept(new Refusal(true, route == null, "the name " + nameProblem.get()));
        } else if (route == null) {
            refuse.accept(Refusal.noSuchModule(mid));
        } else if (stopping) {
            refuse.accept(STOPPING);
        } else {
            route.refusalOf(link)
                    .ifPresentOrElse(
                            refuse,
                            () -> whenClaimed(
                                    ownsName ? directory.addClient(name, key, mid) : directory.addPlayer(name, mid),
                                    refuse,
                                    claim -> addClient(claim, ownsName, route, link, refuse)));
        }
    }

    private void addClient(
            Directory.Claim claim, boolean ownsName, Route route, ClientLink link, Consumer<Refusal> refuse) {
        if (routes.get(route.mid()) == route) {
            route.addClient(claim, ownsName, link);
        } else {
            directory.removeClient(claim.id());
            refuse.accept(Refusal.noSuchModule(route.mid()));
        }
    }

    @Override
    public void connectGuest(String name, String moduleName, ClientLink link) {
        directory
                .module(moduleName)
                .ifPresentOrElse(
                        module -> connectGuest(name, name, module.mid(), link),
                        () -> link.refused(new Refusal(false, true, "there is no module named " + moduleName)));
    }

    private void connectGuest(String name, String firstChoice, int mid, ClientLink link) {
        String free = firstChoice;
        OptionalInt key = ownersKey(firstChoice, link);
        boolean keepsName =
                route(mid).filter(route -> route.leavesNameToModule(link, true)).isPresent();
        while (!keepsName && !directory.clientNameAvailable(free, key)) {
            free = numbered(name);
        }
        connect(free, key, mid, link, refusal -> {
            // In a cluster, another node may have taken the name a moment ago.
            if (refusal.equals(Refusal.NAME_IN_USE)) {
                connectGuest(name, numbered(name), mid, link);
            } else {
                link.refused(refusal);
            }
        });
    }

    /** A user whom one module connects to several others has the same name in each. */
    private OptionalInt ownersKey(String name, ClientLink link) {
        Object owner = link.nameOwner();
        if (owner == null || directory.clientNameAvailable(name, OptionalInt.empty())) {
            return OptionalInt.empty();
        }
        return routes.values().stream()
                .flatMap(Route::presentClients)
                .filter(client -> client.ownsName()
                        && client.name().equals(name)
                        && owner.equals(client.link().nameOwner()))
                .mapToInt(RoutedClient::key)
                .findFirst();
    }

    private String numbered(String name) {
        return Names.withSuffix(name, "-" + ++guestNumber);
    }

    @Override
    public void connectModule(String name, String type, OptionalInt key, ModuleLink link) {
        thread.requireCurrent();
        int counted = link.isPushed()
                ? 0
                : (int) routes.values().stream()
                        .filter(route -> !route.isPushed())
                        .count();
        Refusal.ofModule(name, type, counted, settings().get(LimitSettings.MODULES))
                .or(() -> stopping ? Optional.of(STOPPING) : Optional.empty())
                .ifPresentOrElse(
                        link::refused,
                        () -> whenClaimed(
                                directory.addModule(name, type, key), link::refused, claim -> addWorker(claim, link)));
    }

    @Override
    public void connectWorker(String name, int mid, OptionalInt key, ModuleLink link) {
        thread.requireCurrent();
        Route route = routes.get(mid);
        if (route == null) {
            link.refused(Refusal.noSuchModule(mid));
        } else if (!Names.fold(name).equals(Names.fold(route.name())) || !key.equals(OptionalInt.of(route.key()))) {
            link.refused(Refusal.notWorkerOf(mid));
        } else {
            route.addWorker(link);
        }
    }

    @Override
    public void addWorker(Directory.Claim module, ModuleLink link) {
        thread.requireCurrent();
        routes.computeIfAbsent(module.id(), mid -> {
                    LOG.info("Module {} is up: MID {}", Printable.of(module.name()), mid);
                    return new Route(this, module);
                })
                .addWorker(link);
    }

    @Override
    public void endRoute(int mid, DisconnectReason reason) {
        disconnectModule(mid, reason);
    }

    @Override
    public Router router() {
        return this;
    }

    private static void whenClaimed(
            CompletionStage<Optional<Directory.Claim>> claiming,
            Consumer<Refusal> refuse,
            Consumer<Directory.Claim> accept) {
        claiming.handle((claim, failure) -> {
                    if (failure != null) {
                        refuse.accept(Refusal.because("the directory failed: " + failure.getMessage()));
                    } else {
                        claim.ifPresentOrElse(accept, () -> refuse.accept(Refusal.NAME_IN_USE));
                    }
                    return null;
                })
                .exceptionally(bug -> {
                    LOG.error("Could not admit a peer", bug);
                    return null;
                });
    }

    @Override
    public CompletionStage<List<RoomStatus>> rooms(int mid) {
        return route(mid)
                .map(Route::rooms)
                .orElseGet(() -> CompletableFuture.failedStage(
                        new AdminException(Refusal.noSuchModule(mid).reason())));
    }

    @Override
    public boolean disconnectClient(int id, DisconnectReason reason) {
        thread.requireCurrent();
        Optional<Route> route = routeOfClient(id);
        route.ifPresent(found -> found.closeClient(id, reason));
        return route.isPresent();
    }

    @Override
    public boolean disconnectModule(int mid, DisconnectReason reason) {
        thread.requireCurrent();
        Optional<Route> route = route(mid);
        route.ifPresent(found -> found.end(reason));
        return route.isPresent();
    }

    /** From now on nothing new connects. */
    public void stopAdmitting() {
        stopping = true;
    }

    /** Ends every module that is left, and with them all clients. */
    public void closeAll() {
        thread.requireCurrent();
        routes().forEach(route -> route.end(DisconnectReason.SHUTDOWN));
    }

    void routeEnded(Route route, DisconnectReason reason) {
        routes.remove(route.mid());
        directory.removeModule(route.mid());
        ofEndedModules = sum(ofEndedModules, route.traffic());
        LOG.info("Module {} (MID {}) is down: {}", Printable.of(route.name()), route.mid(), reason.label());
    }

    MessageCounts traffic() {
        return routes.values().stream().map(Route::traffic).reduce(ofEndedModules, LocalRouter::sum);
    }

    private static MessageCounts sum(MessageCounts one, MessageCounts other) {
        return new MessageCounts(one.received() + other.received(), one.delivered() + other.delivered());
    }

    List<Route> routes() {
        return List.copyOf(routes.values());
    }

    Optional<Route> route(int mid) {
        return Optional.ofNullable(routes.get(mid));
    }

    Optional<Route> routeOfClient(int id) {
        return directory.client(id).flatMap(client -> route(client.mid()));
    }

    @Override
    public Directory directory() {
        return directory;
    }

    RouterThread thread() {
        return thread;
    }

    Settings settings() {
        return settings.get();
    }
}
