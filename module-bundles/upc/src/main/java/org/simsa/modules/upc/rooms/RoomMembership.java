package org.simsa.modules.upc.rooms;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Scheduled;
import org.simsa.modules.upc.attributes.ClientAttributes;
import org.simsa.modules.upc.dialect.Levels;
import org.simsa.modules.upc.dispatch.UpcRequest;
import org.simsa.modules.upc.dispatch.UpcServices;
import org.simsa.modules.upc.messaging.UpcModuleCalls;
import org.simsa.modules.upc.state.Qualifier;
import org.simsa.modules.upc.state.Role;
import org.simsa.modules.upc.state.UpcLimit;
import org.simsa.modules.upc.state.UpcMemory;
import org.simsa.modules.upc.state.UpcRoom;
import org.simsa.modules.upc.state.UpcSession;
import org.simsa.modules.upc.wire.Refused;
import org.simsa.modules.upc.wire.Status;
import org.simsa.modules.upc.wire.Upc;
import org.simsa.modules.upc.wire.UpcMessageId;

/** Joining, observing and leaving rooms, with the update levels that say what a member is told. */
public final class RoomMembership {
    private static final Duration TICK = Duration.ofSeconds(1);

    public final UpcRooms rooms;

    private final UpcServices services;
    private final RoomViews views;
    private @Nullable Scheduled idleTimer;

    public RoomMembership(UpcServices services, UpcModuleCalls modules) {
        this.services = services;
        this.rooms = new UpcRooms(services, modules, this::watchForIdlers);
        this.views = new RoomViews(services.output());
        services.answer(UpcMessageId.JOIN_ROOM, 1, request -> enter(request, Role.OCCUPANT));
        services.answer(UpcMessageId.OBSERVE_ROOM, 1, request -> enter(request, Role.OBSERVER));
        services.answer(UpcMessageId.LEAVE_ROOM, 1, request -> leave(request, Role.OCCUPANT));
        services.answer(UpcMessageId.STOP_OBSERVING_ROOM, 1, request -> leave(request, Role.OBSERVER));
        services.on(UpcMessageId.SET_ROOM_UPDATE_LEVELS, this::setLevels);
        services.answer(UpcMessageId.GET_ROOM_SNAPSHOT, 2, this::snapshot);
    }

    private void enter(UpcRequest request, Role role) {
        Status ifAlready = role == Role.OCCUPANT ? Status.ALREADY_IN_ROOM : Status.ALREADY_OBSERVING;
        UpcSession client = request.from;
        UpcRoom room = services.state().room(request.at(0));
        Refused.unless(!client.rooms(role).contains(room), ifAlready);
        room.settings.checkPassword(request.at(1));
        int most = room.settings.mostClients();
        Refused.unless(role == Role.OBSERVER || most < 0 || room.clients(role).size() < most, Status.ROOM_FULL);
        services.check(UpcLimit.WATCHES, client.rooms(role).size() + 1);
        services.memory().require(UpcMemory.LINK_BYTES);
        boolean isNew = !room.has(client);
        room.add(client, role);
        request.succeed();
        RoleMessages news = RoleMessages.about(role);
        List<UpcSession> listers = room.wanting(role.levels(Levels.LIST));
        if (isNew || client.isClassic()) {
            listers.remove(client);
        }
        if (client.isClassic()) {
            request.reply(news.entered().with(room.id));
        }
        if (isNew) {
            welcome(client, room);
        }
        views.announce(client, room, role, listers);
        if (!client.isClassic()) {
            request.reply(news.entered().with(room.id));
        }
        sendCount(client, room, role);
        services.send(client.observers, news.roomGained().with(client.id, room.id));
    }

    private void welcome(UpcSession client, UpcRoom room) {
        int levels = client.levelsFor(room.id);
        services.send(client, ClientAttributes.builtIn(client, room.id, "_UL", levels));
        // Steps 3 to 5 of the algorithm under u64 in 1.6.2; later clients always need the snapshot.
        if (!client.isClassic()
                || Levels.has(levels, Levels.LIST)
                || Levels.has(levels, Levels.COUNT | Levels.ROOM_ATTRIBUTES)) {
            views.synchronize(client, room);
        }
        if (client.isClassic() && Levels.has(levels, Levels.COUNT)) {
            services.send(client, count(room, Role.OCCUPANT));
        }
    }

    private void sendCount(UpcSession mover, UpcRoom room, Role role) {
        List<UpcSession> counters = room.wanting(role.levels(Levels.COUNT));
        if (mover.isClassic()) {
            counters.remove(mover);
        }
        services.send(counters, count(room, role));
    }

    private static Upc count(UpcRoom room, Role role) {
        return RoleMessages.about(role).count().with(room.id, room.clients(role).size());
    }

    private void leave(UpcRequest request, Role role) {
        Status ifAbsent = role == Role.OCCUPANT ? Status.NOT_IN_ROOM : Status.NOT_OBSERVING;
        UpcRoom room = services.state().room(request.at(0));
        Refused.unless(request.from.rooms(role).contains(room), ifAbsent);
        request.succeed();
        leave(request.from, room, role);
    }

    public void leaveAll(UpcSession client) {
        for (Role role : List.of(Role.OBSERVER, Role.OCCUPANT)) {
            List.copyOf(client.rooms(role)).forEach(room -> leave(client, room, role));
        }
    }

    private void leave(UpcSession client, UpcRoom room, Role role) {
        RoleMessages news = RoleMessages.about(role);
        room.remove(client, role);
        List<UpcSession> listers = room.wanting(role.levels(Levels.LIST));
        if (client.isClassic()) {
            listers.remove(client);
        }
        services.send(listers, news.removed().with(room.id, client.id));
        services.send(client, news.left().with(room.id));
        sendCount(client, room, role);
        services.send(client.observers, news.roomLost().with(client.id, room.id));
        if (role == Role.OCCUPANT
                && room.settings.diesOnEmpty()
                && room.clients(role).isEmpty()) {
            rooms.close(room);
        }
    }

    private void setLevels(UpcRequest request) {
        UpcSession client = request.from;
        String roomId = request.at(0);
        Refused.unless(Qualifier.isRoomId(roomId), "u64 must name a room.");
        int levels = Upc.number(request.at(1), "Update levels");
        int gained = levels & ~client.levelsFor(roomId);
        if (!client.levels.containsKey(roomId) && client.levels.size() >= UpcLimit.WATCHES.value(services.context())) {
            client.levels.keySet().stream()
                    .filter(id -> roomOf(client, id).isEmpty())
                    .findFirst()
                    .ifPresent(client.levels::remove);
            services.check(UpcLimit.WATCHES, client.levels.size() + 1);
        }
        services.memory().require(client.levels.containsKey(roomId) ? 0 : UpcMemory.ID_BYTES);
        client.levels.put(roomId, levels);
        roomOf(client, roomId).ifPresent(room -> {
            room.levelsChanged(client);
            request.reply(ClientAttributes.builtIn(client, roomId, "_UL", levels));
            // Orbiter throws on news of a client or an attribute that it was never told of.
            if (!client.isClassic() && (gained & ~Levels.MESSAGES) != 0) {
                views.synchronize(client, room);
            }
        });
    }

    private Optional<UpcRoom> roomOf(UpcSession member, String id) {
        return Optional.ofNullable(services.state().rooms.get(id)).filter(room -> room.has(member));
    }

    private void snapshot(UpcRequest request) {
        UpcSession client = request.from;
        UpcRoom room = services.state().room(request.at(1));
        Refused.unless(!client.isClassic() || !room.has(client), Status.ALREADY_SYNCHRONIZED);
        room.settings.checkPassword(request.at(2));
        int levels = request.at(3).isEmpty() ? client.levelsFor(room.id) : Upc.number(request.at(3), "Update levels");
        request.succeedWith(RoomViews.snapshot(request.at(0), room, client, levels));
    }

    /** Runs a timer for as long as some room has a client timeout. */
    public void watchForIdlers() {
        if (idleTimer == null && !timedRooms().isEmpty()) {
            idleTimer = services.context().after(TICK, this::removeIdlers);
        }
    }

    private List<UpcRoom> timedRooms() {
        return services.state().rooms.values().stream()
                .filter(room -> room.settings.timeoutSeconds() > 0)
                .toList();
    }

    private void removeIdlers() {
        idleTimer = null;
        List<UpcRoom> timed = timedRooms();
        timed.stream()
                .flatMap(room -> room.clients(Role.OCCUPANT).stream())
                .distinct()
                .forEach(client -> client.idleSeconds++);
        for (UpcRoom room : timed) {
            room.clients(Role.OCCUPANT).stream()
                    .filter(client -> client.idleSeconds > room.settings.timeoutSeconds())
                    .toList()
                    .forEach(client -> leave(client, room, Role.OCCUPANT));
        }
        watchForIdlers();
    }
}
