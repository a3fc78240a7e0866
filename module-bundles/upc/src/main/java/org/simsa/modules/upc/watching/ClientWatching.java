package org.simsa.modules.upc.watching;

import java.util.LinkedHashSet;
import java.util.Set;
import org.simsa.modules.upc.attributes.AttributeLists;
import org.simsa.modules.upc.dispatch.Hub;
import org.simsa.modules.upc.dispatch.Request;
import org.simsa.modules.upc.state.Limit;
import org.simsa.modules.upc.state.Role;
import org.simsa.modules.upc.state.Session;
import org.simsa.modules.upc.state.WorldMemory;
import org.simsa.modules.upc.wire.Kind;
import org.simsa.modules.upc.wire.Refused;
import org.simsa.modules.upc.wire.Status;
import org.simsa.modules.upc.wire.Upc;

/** The list of clients, and single clients. */
public final class ClientWatching {
    private final Hub hub;

    public ClientWatching(Hub hub) {
        this.hub = hub;
        hub.on(Kind.GET_CLIENTLIST_SNAPSHOT, request -> request.reply(list(request.at(0))));
        hub.on(Kind.WATCH_FOR_CLIENTS, this::watch);
        hub.on(Kind.STOP_WATCHING_FOR_CLIENTS, this::stopWatching);
        hub.on(Kind.GET_CLIENT_SNAPSHOT, this::snapshot);
        hub.on(Kind.OBSERVE_CLIENT, this::observe);
        hub.on(Kind.STOP_OBSERVING_CLIENT, this::stopObserving);
    }

    private Upc list(String requestId) {
        return Kind.CLIENTLIST_SNAPSHOT.with(
                requestId, Upc.join(hub.world().clients().map(client -> client.id + "|" + client.userId())));
    }

    private void watch(Request request) {
        request.answerWith(Kind.WATCH_FOR_CLIENTS_RESULT);
        Refused.unless(hub.world().clientWatchers.add(request.from), Status.ALREADY_WATCHING);
        request.succeed();
        request.reply(list(""));
    }

    private void stopWatching(Request request) {
        request.answerWith(Kind.STOP_WATCHING_FOR_CLIENTS_RESULT);
        Refused.unless(hub.world().clientWatchers.remove(request.from), Status.NOT_WATCHING);
        request.succeed();
    }

    private void snapshot(Request request) {
        request.answerWith(Kind.GET_CLIENT_SNAPSHOT_RESULT, request.at(0), request.at(1));
        Session client = hub.world().client(request.at(1));
        Refused.unless(
                !request.from.isClassic() || !client.observers.contains(request.from), Status.ALREADY_SYNCHRONIZED);
        request.succeedWith(snapshot(request.at(0), client, request.from));
    }

    static Upc snapshot(String requestId, Session client, Session viewer) {
        return Kind.CLIENT_SNAPSHOT.with(
                requestId,
                client.id,
                client.userId(),
                roomIds(client, Role.OCCUPANT),
                roomIds(client, Role.OBSERVER),
                AttributeLists.byScope(client.allAttributes(), client == viewer));
    }

    private static String roomIds(Session client, Role role) {
        return Upc.join(client.rooms(role).stream().map(room -> room.id));
    }

    private void observe(Request request) {
        request.answerWith(Kind.OBSERVE_CLIENT_RESULT, request.at(0));
        Session observer = request.from;
        Session client = hub.world().client(request.at(0));
        Refused.unless(!client.observers.contains(observer), Status.ALREADY_OBSERVING);
        hub.check(Limit.WATCHES, observer.observedClients.size() + 1);
        hub.memory().require(WorldMemory.LINK_BYTES);
        client.observers.add(observer);
        observer.observedClients.add(client);
        request.succeed();
        request.reply(Kind.CLIENT_OBSERVED.with(client.id));
        request.reply(snapshot("", client, observer));
    }

    private void stopObserving(Request request) {
        request.answerWith(Kind.STOP_OBSERVING_CLIENT_RESULT, request.at(0));
        Session client = hub.world().client(request.at(0));
        Refused.unless(client.observers.remove(request.from), Status.NOT_OBSERVING);
        request.from.observedClients.remove(client);
        request.succeed();
        request.reply(Kind.STOPPED_OBSERVING_CLIENT.with(client.id));
    }

    /** Ends what the session watches, and tells those who watch it that it has gone. */
    public void forget(Session session) {
        hub.world().clientWatchers.remove(session);
        session.observedClients.forEach(client -> client.observers.remove(session));
        session.observers.forEach(observer -> observer.observedClients.remove(session));
        if (session.ready) {
            Set<Session> told = new LinkedHashSet<>(hub.world().clientWatchers);
            told.addAll(session.observers);
            hub.post().send(told, Kind.CLIENT_REMOVED_FROM_SERVER.with(session.id));
        }
    }
}
