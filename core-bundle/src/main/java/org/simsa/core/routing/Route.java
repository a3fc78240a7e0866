package org.simsa.core.routing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.admin.MessageCounts;
import org.simsa.spi.routing.Admission;
import org.simsa.spi.routing.ClientLink;
import org.simsa.spi.routing.Directory;
import org.simsa.spi.routing.ModuleLink;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.routing.RoomStatus;
import org.simsa.spi.routing.RouterThread;
import org.simsa.spi.routing.Seating;
import org.simsa.spi.routing.SharedMessages;
import org.simsa.spi.settings.Settings;

/** One module as the router sees it: its workers, its clients, and the delivery of what it sends them. */
final class Route {
    private final LocalRouter router;
    private final Directory.Claim claim;
    private final List<ModuleWorker> workers = new ArrayList<>(1);
    private final ClientTable clientTable = new ClientTable();
    private final Broadcasts broadcasts;
    private final SharedMessages listed = new SharedMessages();
    private final Traces traces;
    private final RoomListing roomListing = new RoomListing();
    private int holds;
    private long received;
    private long delivered;

    Route(LocalRouter router, Directory.Claim claim) {
        this.router = router;
        this.claim = claim;
        this.broadcasts = new Broadcasts(clientTable, router.thread());
        this.traces = new Traces(claim.name(), router.thread());
    }

    void addWorker(ModuleLink link) {
        ModuleWorker worker = new ModuleWorker(this, link);
        workers.add(worker);
        link.accepted(worker);
        if (holds > 0) {
            link.setPaused(true);
        }
    }

    void workerLeft(ModuleWorker worker, DisconnectReason reason) {
        workers.remove(worker);
        if (workers.isEmpty()) {
            end(reason);
            return;
        }
        for (RoutedClient client : clientTable.toList()) {
            if (client.worker() == worker) {
                client.moveTo(leastBusyWorker());
            }
        }
    }

    void end(DisconnectReason reason) {
        List<ModuleWorker> ending = List.copyOf(workers);
        workers.clear();
        ending.forEach(worker -> worker.end(reason));
        DisconnectReason forClients = reason == DisconnectReason.SHUTDOWN || reason == DisconnectReason.CLUSTER_SPLIT
                ? reason
                : DisconnectReason.MODULE_ENDED;
        clientTable.toList().forEach(client -> client.close(forClients));
        traces.end(reason);
        router.routeEnded(this, reason);
    }

    /** Why the module cannot take this client now, if it cannot. */
    Optional<Refusal> refusalOf(ClientLink client) {
        ModuleLink worker = leastBusyWorker().link();
        if (!client.usesEnvelopes() && worker.usesEnvelopes()) {
            return Optional.of(Refusal.because(name() + " is an alien module, which cannot serve this port"));
        }
        if (worker.overloaded()) {
            return Optional.of(Refusal.because(name() + " is too far behind with its messages to take a new client"));
        }
        // Any other module is asked, and answers for itself.
        return worker.admission() == Admission.AT_ONCE
                ? Admission.AT_ONCE.refusalOf(client.request(), true)
                : Optional.empty();
    }

    /** Whether the client needs no name that is free in the whole server. A module that is asleep may hold seats. */
    boolean leavesNameToModule(ClientLink client, boolean isFree) {
        if (client.secret().isEmpty()) {
            return false;
        }
        ModuleLink worker = leastBusyWorker().link();
        return worker.admission() == Admission.WITH_SEATS || (worker.isAsleep() && !isFree);
    }

    private ModuleWorker leastBusyWorker() {
        return Collections.min(
                workers,
                Comparator.comparing((ModuleWorker worker) -> worker.link().overloaded())
                        .thenComparing(worker -> worker.link().isAway())
                        .thenComparing(worker -> !worker.link().isPreferred())
                        .thenComparingInt(ModuleWorker::clientCount));
    }

    void addClient(Directory.Claim granted, boolean ownsName, ClientLink link) {
        ModuleWorker worker = leastBusyWorker();
        RoutedClient client = new RoutedClient(granted, ownsName, link, this, worker);
        clientTable.add(client);
        traces.joined(client);
        worker.join(client);
        if (!client.waitsForPlacement()) {
            link.accepted(client);
        }
    }

    CompletionStage<List<RoomStatus>> rooms() {
        return roomListing.ask(workers.get(0).link(), thread());
    }

    void place(int id, Seating seating) {
        RoutedClient client = clientTable.find(id);
        if (client != null) {
            client.place(seating);
            traces.placed(client);
        }
    }

    void refuse(int id, Refusal refusal) {
        RoutedClient client = clientTable.find(id);
        if (client != null) {
            client.refuse(refusal);
        }
    }

    /** Frees the client's name. It stays in the table, and can be sent to, until {@link #remove}. */
    void depart(RoutedClient client, DisconnectReason reason) {
        router.directory().removeClient(client.id());
        traces.left(client, reason);
    }

    void remove(RoutedClient client) {
        broadcasts.catchUp(client);
        clientTable.remove(client);
        traces.removed(client);
    }

    void received(RoutedClient from, byte[] bytes, int offset, int length) {
        received++;
        if (traces.active()) {
            traces.fromClient(from, bytes, offset, length);
        }
    }

    void admit(int id) {
        RoutedClient client = clientTable.find(id);
        if (client != null) {
            broadcasts.admit(client);
        }
    }

    void send(int id, byte[] bytes, int offset, int length) {
        if (traces.active()) {
            traces.toClients(new int[] {id}, 1, bytes, offset, length);
        }
        RoutedClient client = readyForAnswer(id);
        if (client != null) {
            delivered++;
            client.link().deliver(bytes, offset, length);
        }
    }

    void send(int[] ids, int count, byte[] bytes, int offset, int length) {
        Arrays.sort(ids, 0, count);
        if (traces.active()) {
            traces.toClients(ids, count, bytes, offset, length);
        }
        listed.add(bytes, offset, length);
        for (int i = 0; i < count; i++) {
            RoutedClient client = i > 0 && ids[i] == ids[i - 1] ? null : readyForAnswer(ids[i]);
            if (client != null) {
                delivered++;
                client.link().deliver(listed, 0, 1);
            }
        }
        listed.clear();
    }

    void broadcast(int exceptId, byte[] bytes, int offset, int length) {
        if (traces.active()) {
            traces.toAll(exceptId, bytes, offset, length);
        }
        broadcasts.add(exceptId, bytes, offset, length);
    }

    void reportFailure(int id, String reason) {
        RoutedClient client = readyForAnswer(id);
        if (client != null) {
            client.link().moduleFailed(reason);
        }
    }

    private @Nullable RoutedClient readyForAnswer(int id) {
        RoutedClient client = clientTable.find(id);
        if (client != null) {
            broadcasts.catchUp(client);
            client.answered();
        }
        return client == null || client.awaitsRoom() ? null : client;
    }

    void closeClient(int id, DisconnectReason reason) {
        RoutedClient client = clientTable.find(id);
        if (client != null) {
            client.close(reason);
        }
    }

    /** Pauses the module's output for a client that lags, until the matching {@link #unhold}. */
    void hold() {
        if (holds++ == 0) {
            workers.forEach(worker -> worker.link().setPaused(true));
        }
    }

    void unhold() {
        if (--holds == 0) {
            workers.forEach(worker -> worker.link().setPaused(false));
        }
    }

    Stream<RoutedClient> presentClients() {
        return clientTable.toList().stream().filter(client -> !client.hasDeparted());
    }

    boolean isPushed() {
        return workers.stream().anyMatch(worker -> worker.link().isPushed());
    }

    MessageCounts traffic() {
        return new MessageCounts(received, delivered + broadcasts.delivered());
    }

    List<ModuleWorker> workers() {
        return workers;
    }

    Traces traces() {
        return traces;
    }

    RouterThread thread() {
        return router.thread();
    }

    Settings settings() {
        return router.settings();
    }

    int mid() {
        return claim.id();
    }

    int key() {
        return claim.key();
    }

    String name() {
        return claim.name();
    }
}
