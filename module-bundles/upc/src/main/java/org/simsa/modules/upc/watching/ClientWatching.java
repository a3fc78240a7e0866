package org.simsa.modules.upc.watching;

import java.util.LinkedHashSet;
import java.util.Set;
import org.simsa.modules.upc.dispatch.UpcRequest;
import org.simsa.modules.upc.dispatch.UpcServices;
import org.simsa.modules.upc.state.Attribute;
import org.simsa.modules.upc.state.Role;
import org.simsa.modules.upc.state.UpcLimit;
import org.simsa.modules.upc.state.UpcMemory;
import org.simsa.modules.upc.state.UpcSession;
import org.simsa.modules.upc.wire.Refused;
import org.simsa.modules.upc.wire.Status;
import org.simsa.modules.upc.wire.Upc;
import org.simsa.modules.upc.wire.UpcMessageId;

/** The list of clients, and single clients. */
public record ClientWatching(UpcServices services) {

    public ClientWatching {
        services.on(UpcMessageId.GET_CLIENTLIST_SNAPSHOT, request -> request.reply(list(request.at(0))));
        services.answer(UpcMessageId.WATCH_FOR_CLIENTS, 0, this::watch);
        services.answer(UpcMessageId.STOP_WATCHING_FOR_CLIENTS, 0, this::stopWatching);
        services.answer(UpcMessageId.GET_CLIENT_SNAPSHOT, 2, this::snapshot);
        services.answer(UpcMessageId.OBSERVE_CLIENT, 1, this::observe);
        services.answer(UpcMessageId.STOP_OBSERVING_CLIENT, 1, this::stopObserving);
    }

    private Upc list(String requestId) {
        return UpcMessageId.CLIENTLIST_SNAPSHOT.with(
                requestId, Upc.join(services.state().clients().map(client -> client.id + "|" + client.userId())));
    }

    private void watch(UpcRequest request) {
        Refused.unless(services.state().clientWatchers.add(request.from), Status.ALREADY_WATCHING);
        request.succeed();
        request.reply(list(""));
    }

    private void stopWatching(UpcRequest request) {
        Refused.unless(services.state().clientWatchers.remove(request.from), Status.NOT_WATCHING);
        request.succeed();
    }

    private void snapshot(UpcRequest request) {
        UpcSession client = services.state().client(request.at(1));
        Refused.unless(
                !request.from.isClassic() || !client.observers.contains(request.from), Status.ALREADY_SYNCHRONIZED);
        request.succeedWith(snapshot(request.at(0), client, request.from));
    }

    static Upc snapshot(String requestId, UpcSession client, UpcSession viewer) {
        return UpcMessageId.CLIENT_SNAPSHOT.with(
                requestId,
                client.id,
                client.userId(),
                roomIds(client, Role.OCCUPANT),
                roomIds(client, Role.OBSERVER),
                Attribute.byScope(client.allAttributes(), client == viewer));
    }

    private static String roomIds(UpcSession client, Role role) {
        return Upc.join(client.rooms(role).stream().map(room -> room.id));
    }

    private void observe(UpcRequest request) {
        UpcSession observer = request.from;
        UpcSession client = services.state().client(request.at(0));
        Refused.unless(!client.observers.contains(observer), Status.ALREADY_OBSERVING);
        services.check(UpcLimit.WATCHES, observer.observedClients.size() + 1);
        services.memory().require(UpcMemory.LINK_BYTES);
        client.observers.add(observer);
        observer.observedClients.add(client);
        request.succeed();
        request.reply(UpcMessageId.CLIENT_OBSERVED.with(client.id));
        request.reply(snapshot("", client, observer));
    }

    private void stopObserving(UpcRequest request) {
        UpcSession client = services.state().client(request.at(0));
        Refused.unless(client.observers.remove(request.from), Status.NOT_OBSERVING);
        request.from.observedClients.remove(client);
        request.succeed();
        request.reply(UpcMessageId.STOPPED_OBSERVING_CLIENT.with(client.id));
    }

    /** Ends what the session watches, and tells those who watch it that it has gone. */
    public void forget(UpcSession session) {
        services.state().clientWatchers.remove(session);
        session.observedClients.forEach(client -> client.observers.remove(session));
        session.observers.forEach(observer -> observer.observedClients.remove(session));
        if (session.ready) {
            Set<UpcSession> told = new LinkedHashSet<>(services.state().clientWatchers);
            told.addAll(session.observers);
            services.send(told, UpcMessageId.CLIENT_REMOVED_FROM_SERVER.with(session.id));
        }
    }
}
