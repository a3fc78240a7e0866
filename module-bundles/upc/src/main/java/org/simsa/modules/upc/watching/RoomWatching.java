package org.simsa.modules.upc.watching;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.simsa.modules.upc.dispatch.UpcRequest;
import org.simsa.modules.upc.dispatch.UpcServices;
import org.simsa.modules.upc.state.Qualifier;
import org.simsa.modules.upc.state.Role;
import org.simsa.modules.upc.state.UpcLimit;
import org.simsa.modules.upc.state.UpcMemory;
import org.simsa.modules.upc.state.UpcRoom;
import org.simsa.modules.upc.state.UpcSession;
import org.simsa.modules.upc.state.UpcState;
import org.simsa.modules.upc.wire.Refused;
import org.simsa.modules.upc.wire.Status;
import org.simsa.modules.upc.wire.Upc;
import org.simsa.modules.upc.wire.UpcMessageId;

/** Room lists and client counts. */
public record RoomWatching(UpcServices services) {

    public RoomWatching {
        services.on(
                UpcMessageId.GET_ROOMLIST_SNAPSHOT,
                request -> request.reply(list(request.at(0), request.at(1), request.message.isTrue(2))));
        services.on(UpcMessageId.WATCH_FOR_ROOMS, this::watch);
        services.on(UpcMessageId.STOP_WATCHING_FOR_ROOMS, this::stopWatching);
        services.answer(UpcMessageId.GET_CLIENTCOUNT_SNAPSHOT, 1, this::count);
    }

    private Upc list(String requestId, String written, boolean recursive) {
        Qualifier wanted =
                Qualifier.of(Qualifier.ofWildcard(written).map(Qualifier::name).orElse(written), recursive);
        Map<String, String> groups = services.state()
                .rooms(wanted)
                .collect(Collectors.groupingBy(
                        room -> room.qualifier,
                        LinkedHashMap::new,
                        Collectors.mapping(UpcRoom::simpleId, Collectors.joining("|"))));
        return UpcMessageId.ROOMLIST_SNAPSHOT.with(
                requestId,
                written,
                recursive,
                groups.entrySet().stream()
                        .flatMap(group -> Stream.of(group.getKey(), group.getValue()))
                        .toList());
    }

    private void watch(UpcRequest request) {
        Qualifier qualifier = qualifier(request, UpcMessageId.WATCH_FOR_ROOMS_RESULT);
        Set<Qualifier> watched = request.from.watchedRooms;
        Refused.unless(!watched.contains(qualifier), Status.ALREADY_WATCHING);
        services.check(UpcLimit.WATCHES, watched.size() + 1);
        services.memory().require(UpcMemory.ID_BYTES);
        watched.add(qualifier);
        services.state().roomWatchers.add(request.from);
        request.succeed();
        request.reply(list("", request.at(0), qualifier.recursive()));
    }

    private void stopWatching(UpcRequest request) {
        Refused.unless(
                request.from.watchedRooms.remove(qualifier(request, UpcMessageId.STOP_WATCHING_FOR_ROOMS_RESULT)),
                Status.NOT_WATCHING);
        request.succeed();
    }

    private static Qualifier qualifier(UpcRequest request, UpcMessageId result) {
        Qualifier qualifier = Qualifier.of(request.at(0), request.message.isTrue(1));
        request.answerWith(result, request.at(0), qualifier.recursive());
        Refused.unless(qualifier.isValid(), Status.INVALID_QUALIFIER);
        return qualifier;
    }

    private void count(UpcRequest request) {
        String scope = request.at(1);
        UpcState state = services.state();
        List<UpcSession> counted = scope.isEmpty()
                ? state.clients().toList()
                : Qualifier.ofWildcard(scope)
                        .map(state::rooms)
                        .orElseGet(() -> Stream.of(state.room(scope)))
                        .flatMap(room -> room.clients(Role.OCCUPANT).stream())
                        .toList();
        request.succeedWith(
                UpcMessageId.CLIENTCOUNT_SNAPSHOT.with(request.at(0), counted.size(), new HashSet<>(counted).size()));
    }
}
