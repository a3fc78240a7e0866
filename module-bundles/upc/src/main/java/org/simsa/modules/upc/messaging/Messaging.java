package org.simsa.modules.upc.messaging;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.simsa.modules.upc.dialect.Levels;
import org.simsa.modules.upc.dispatch.UpcRequest;
import org.simsa.modules.upc.dispatch.UpcServices;
import org.simsa.modules.upc.state.Qualifier;
import org.simsa.modules.upc.state.UpcLimit;
import org.simsa.modules.upc.state.UpcRoom;
import org.simsa.modules.upc.state.UpcSession;
import org.simsa.modules.upc.wire.Refused;
import org.simsa.modules.upc.wire.Upc;
import org.simsa.modules.upc.wire.UpcMessageId;

/** u1, u2 and u57, which all arrive as u7. */
public record Messaging(UpcServices services) {
    static final int TO_SERVER = 0;
    static final int TO_ROOMS = 1;
    static final int TO_CLIENTS = 2;

    /** Each room gets a copy with its own id, and nobody else is served until all are written. */
    private static final long MOST_COPIED =
            Math.min(1L << 30, Runtime.getRuntime().maxMemory() / 4);

    public Messaging {
        services.on(UpcMessageId.SEND_MESSAGE_TO_ROOMS, this::toRooms);
        services.on(UpcMessageId.SEND_MESSAGE_TO_CLIENTS, this::toClients);
        services.on(UpcMessageId.SEND_MESSAGE_TO_SERVER, this::toServer);
    }

    private void toRooms(UpcRequest request) {
        Predicate<UpcSession> filter = filter(request, 3, request.message.isTrue(2));
        List<String> names = Upc.split(request.at(1));
        services.check(UpcLimit.WATCHES, names.size());
        Set<UpcRoom> rooms = new LinkedHashSet<>();
        for (String name : names) {
            Qualifier.ofWildcard(name)
                    .map(wildcard -> services.state().rooms(wildcard).filter(room -> room.isOpenTo(request.from)))
                    .orElseGet(() -> Stream.ofNullable(services.state().rooms.get(name)))
                    .forEach(rooms::add);
        }
        rooms.forEach(room -> room.checkOpenTo(request.from));
        if (rooms.size() > 1) {
            checkCopies(request, rooms);
            filter = askedOnce(filter);
        }
        for (UpcRoom room : rooms) {
            List<UpcSession> hearers = room.wanting(Levels.MESSAGES);
            hearers.removeIf(filter.negate());
            deliver(request, hearers, TO_ROOMS, room.id, 4);
        }
    }

    /** A client may be in hundreds of the rooms, and a filter looks through all its attributes. */
    private static Predicate<UpcSession> askedOnce(Predicate<UpcSession> filter) {
        Map<UpcSession, Boolean> answers = new HashMap<>();
        return session -> answers.computeIfAbsent(session, filter::test);
    }

    private static void checkCopies(UpcRequest request, Set<UpcRoom> rooms) {
        long length =
                request.message.arguments().stream().mapToLong(String::length).sum();
        if (length * rooms.size() > MOST_COPIED) {
            long heard = rooms.stream()
                    .filter(room -> !room.wanting(Levels.MESSAGES).isEmpty())
                    .count();
            Refused.unless(
                    length * heard <= MOST_COPIED,
                    "The copies of a message to several rooms may have " + MOST_COPIED
                            + " characters together with this heap (-Xmx in JAVA_OPTS).");
        }
    }

    private void toClients(UpcRequest request) {
        Stream<UpcSession> named =
                Upc.split(request.at(1)).stream().distinct().flatMap(id -> services.state().findClient(id).stream());
        deliver(request, named.filter(filter(request, 2, true)).toList(), TO_CLIENTS, "", 3);
    }

    private void toServer(UpcRequest request) {
        Predicate<UpcSession> filter = filter(request, 2, request.message.isTrue(1));
        deliver(request, services.state().clients().filter(filter).toList(), TO_SERVER, "", 3);
    }

    private static Predicate<UpcSession> filter(UpcRequest request, int index, boolean includeSelf) {
        Predicate<UpcSession> filter = Filters.parse(request.at(index), request.from.dialect.markup);
        return includeSelf ? filter : session -> session != request.from && filter.test(session);
    }

    private void deliver(UpcRequest request, List<UpcSession> to, int broadcastType, String roomId, int firstArgument) {
        List<String> arguments = request.message.from(firstArgument);
        Upc message =
                UpcMessageId.RECEIVE_MESSAGE.with(request.at(0), broadcastType, request.from.id, roomId, arguments);
        services.output().sendOrRefuse(to, message);
    }
}
