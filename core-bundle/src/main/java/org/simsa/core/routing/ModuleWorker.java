package org.simsa.core.routing;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.ModuleLink;
import org.simsa.spi.routing.ModuleSession;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.routing.Seating;

/** One link of a module, with the clients that wait for room in it. A hosted module has one; an alien may have many. */
final class ModuleWorker implements ModuleSession {
    private final Route route;
    private final ModuleLink link;
    private final Set<RoutedClient> awaitingRoom = new LinkedHashSet<>();
    private int clientCount;
    private boolean open = true;

    ModuleWorker(Route route, ModuleLink link) {
        this.route = route;
        this.link = link;
    }

    ModuleLink link() {
        return link;
    }

    int clientCount() {
        return clientCount;
    }

    boolean isOpen() {
        return open;
    }

    void join(RoutedClient client) {
        clientCount++;
        link.join(client);
    }

    void leave(RoutedClient client) {
        clientCount--;
        if (open) {
            link.leave(client);
        }
    }

    void awaitRoom(RoutedClient client) {
        awaitingRoom.add(client);
    }

    void stopAwaitingRoom(RoutedClient client) {
        awaitingRoom.remove(client);
    }

    /** Serves the longest-waiting client first, so one that floods goes to the back each time. */
    @Override
    public void ready() {
        if (open && !awaitingRoom.isEmpty()) {
            List<RoutedClient> turn = List.copyOf(awaitingRoom);
            awaitingRoom.clear();
            turn.forEach(RoutedClient::retry);
        }
    }

    @Override
    public void close(DisconnectReason reason) {
        if (open) {
            end(reason);
            route.workerLeft(this, reason);
        }
    }

    /** Closes the link without telling the route, which is ending itself. */
    void end(DisconnectReason reason) {
        open = false;
        awaitingRoom.clear();
        link.closed(reason);
    }

    @Override
    public int mid() {
        return route.mid();
    }

    @Override
    public int key() {
        return route.key();
    }

    @Override
    public void place(int id, Seating seating) {
        route.place(id, seating);
    }

    @Override
    public void refuse(int id, Refusal refusal) {
        route.refuse(id, refusal);
    }

    @Override
    public void admit(int id) {
        route.admit(id);
    }

    @Override
    public void send(int id, byte[] bytes, int offset, int length) {
        route.send(id, bytes, offset, length);
    }

    @Override
    public void send(int[] ids, int count, byte[] bytes, int offset, int length) {
        route.send(ids, count, bytes, offset, length);
    }

    @Override
    public void broadcast(int exceptId, byte[] bytes, int offset, int length) {
        route.broadcast(exceptId, bytes, offset, length);
    }

    @Override
    public void reportFailure(int id, String reason) {
        route.reportFailure(id, reason);
    }

    @Override
    public void kick(int id) {
        route.closeClient(id, DisconnectReason.KICKED);
    }

    @Override
    public void replace(int id) {
        route.closeClient(id, DisconnectReason.REPLACED);
    }
}
