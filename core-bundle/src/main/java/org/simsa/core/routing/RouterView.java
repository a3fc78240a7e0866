package org.simsa.core.routing;

import java.util.List;
import org.simsa.spi.AdminException;
import org.simsa.spi.admin.ClientStatus;
import org.simsa.spi.admin.MessageCounts;
import org.simsa.spi.admin.ModuleStatus;
import org.simsa.spi.admin.Trace;
import org.simsa.spi.routing.Directory;
import org.simsa.spi.routing.ModuleSession;

/** What an administrator can see of the routes and do to them. */
public final class RouterView {
    private final LocalRouter router;

    public RouterView(LocalRouter router) {
        this.router = router;
    }

    /** Every module, described as if it were an alien: the router cannot tell the difference. */
    public List<ModuleStatus> modules() {
        return router.directory().modules().stream()
                .flatMap(entry -> router.route(entry.mid()).map(route -> status(entry, route)).stream())
                .toList();
    }

    private static ModuleStatus status(Directory.ModuleEntry entry, Route route) {
        long queued = route.workers().stream()
                .mapToLong(worker -> worker.link().queuedBytes())
                .sum();
        int clients = (int) route.presentClients().count();
        return new ModuleStatus(
                entry.mid(),
                entry.name(),
                entry.type(),
                false,
                "",
                -1,
                ModuleStatus.State.RUNNING,
                "",
                route.workers().size(),
                clients,
                route.traffic(),
                queued,
                0);
    }

    public List<ClientStatus> clients() {
        return router.routes().stream()
                .flatMap(Route::presentClients)
                .map(RoutedClient::status)
                .toList();
    }

    public MessageCounts traffic() {
        return router.traffic();
    }

    /** Returns the number of receivers. */
    public int broadcast(int mid, byte[] message) {
        Route route = route(mid);
        route.broadcast(ModuleSession.NOBODY, message, 0, message.length);
        return (int) route.presentClients().count();
    }

    public Trace traceModule(int mid) {
        return route(mid).traces().start(ModuleSession.NOBODY);
    }

    public Trace traceClient(int id) {
        return routeOfClient(id).traces().start(id);
    }

    private Route route(int mid) {
        return router.route(mid).orElseThrow(() -> new AdminException("There is no module with MID " + mid + "."));
    }

    private Route routeOfClient(int id) {
        return router.routeOfClient(id)
                .filter(route -> route.presentClients().anyMatch(client -> client.id() == id))
                .orElseThrow(() -> new AdminException("There is no client with ID " + id + " on this server."));
    }
}
