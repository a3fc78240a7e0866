package org.simsa.modules.upc.rooms;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.simsa.modules.upc.attributes.RoomAttributes;
import org.simsa.modules.upc.dialect.Levels;
import org.simsa.modules.upc.dispatch.UpcSender;
import org.simsa.modules.upc.state.Attribute;
import org.simsa.modules.upc.state.Role;
import org.simsa.modules.upc.state.UpcRoom;
import org.simsa.modules.upc.state.UpcSession;
import org.simsa.modules.upc.wire.Upc;
import org.simsa.modules.upc.wire.UpcMessageId;

/** What a client may see of a room at its update levels. */
record RoomViews(UpcSender output) {
    private static final int ARGUMENTS_BEFORE_CLIENTS = 5;

    static Upc snapshot(String requestId, UpcRoom room, UpcSession viewer, int levels) {
        Stream<String> pairs = Stream.concat(
                room.settings.visiblePairs(),
                room.attributes.stream()
                        .filter(each -> RoomAttributes.isVisible(each, viewer, levels))
                        .map(Attribute::pair));
        List<Object> clients = new ArrayList<>();
        for (Role role : Role.values()) {
            for (UpcSession client : listed(room, role, levels)) {
                clients.addAll(List.of(client.id, client.userId(), role.ordinal()));
                clients.addAll(attributes(client, room, role, levels));
            }
        }
        return UpcMessageId.ROOM_SNAPSHOT.with(
                requestId,
                room.id,
                room.clients(Role.OCCUPANT).size(),
                room.clients(Role.OBSERVER).size(),
                Levels.has(levels, Levels.ROOM_ATTRIBUTES) ? Upc.join(pairs) : "",
                clients);
    }

    /** Sends the live snapshot. If it is too large for one message, the clients follow it one by one. */
    void synchronize(UpcSession viewer, UpcRoom room) {
        int levels = viewer.levelsFor(room.id);
        Upc whole = snapshot("", room, viewer, levels);
        if (!output.send(viewer, whole)) {
            output.send(viewer, whole.kind().with(whole.arguments().subList(0, ARGUMENTS_BEFORE_CLIENTS)));
            for (Role role : Role.values()) {
                listed(room, role, levels).forEach(client -> output.send(viewer, arrival(client, room, role, levels)));
            }
        }
    }

    void announce(UpcSession client, UpcRoom room, Role role, List<UpcSession> viewers) {
        viewers.stream()
                .collect(Collectors.groupingBy(viewer -> viewer.levelsFor(room.id)))
                .forEach((levels, alike) -> output.send(alike, arrival(client, room, role, levels)));
    }

    private static Set<UpcSession> listed(UpcRoom room, Role role, int levels) {
        return Levels.has(levels, role.levels(Levels.LIST)) ? room.clients(role) : Set.of();
    }

    private static Upc arrival(UpcSession client, UpcRoom room, Role role, int levels) {
        return RoleMessages.about(role)
                .added()
                .with(room.id, client.id, client.userId(), attributes(client, room, role, levels));
    }

    private static List<String> attributes(UpcSession client, UpcRoom room, Role role, int levels) {
        boolean global = Levels.has(levels, role.levels(Levels.GLOBAL_ATTRIBUTES));
        boolean scoped = Levels.has(levels, role.levels(Levels.SCOPED_ATTRIBUTES));
        return List.of(global ? client.sharedTriples("") : "", scoped ? client.sharedTriples(room.id) : "");
    }
}
