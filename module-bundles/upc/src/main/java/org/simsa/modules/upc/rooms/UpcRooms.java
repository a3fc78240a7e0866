package org.simsa.modules.upc.rooms;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.simsa.modules.upc.attributes.RoomAttributes;
import org.simsa.modules.upc.dispatch.UpcRequest;
import org.simsa.modules.upc.dispatch.UpcServices;
import org.simsa.modules.upc.messaging.UpcModuleCalls;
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

/** The life of a room, from u24 to its removal. */
public final class UpcRooms {
    private final UpcServices services;
    private final UpcModuleCalls modules;
    private final RoomAttributes attributes;
    private final Runnable onSettingChanged;

    public UpcRooms(UpcServices services, UpcModuleCalls modules, Runnable onSettingChanged) {
        this.services = services;
        this.modules = modules;
        this.attributes = new RoomAttributes(services, onSettingChanged);
        this.onSettingChanged = onSettingChanged;
        services.memory().whenFull(this::closeAbandoned);
        services.on(UpcMessageId.CREATE_ROOM, this::create);
        services.answer(UpcMessageId.REMOVE_ROOM, 1, this::remove);
    }

    private void create(UpcRequest request) {
        UpcState state = services.state();
        String id = request.at(0).isEmpty() ? UUID.randomUUID().toString() : request.at(0);
        request.answerWith(UpcMessageId.CREATE_ROOM_RESULT, id);
        Refused.unless(
                Qualifier.isRoomId(id),
                "A room id has up to " + Qualifier.LONGEST_ID
                        + " characters, no * | < > or control character, and no empty part between dots.");
        Refused.unless(!state.rooms.containsKey(id), Status.ROOM_EXISTS);
        Stream<String> creators = state.rooms.values().stream().map(room -> room.creator);
        services.check(
                UpcLimit.ROOMS_CREATED,
                1 + (int) creators.filter(request.from.id::equals).count());
        if (state.rooms.size() >= UpcLimit.ROOMS.value(services.context())) {
            closeAbandoned();
        }
        services.memory().makeWay(UpcMemory.bytesOf(request.message));

        services.check(UpcLimit.ROOMS, state.rooms.size() + 1);
        UpcRoom room = new UpcRoom(id, ++state.lastRoomSerial, request.from.id);
        List<String> settings = Upc.split(request.at(1));
        Refused.unless(settings.size() % 2 == 0, "A room's settings must be a list of name|value.");
        for (int i = 0; i < settings.size(); i += 2) {
            room.settings = room.settings.with(settings.get(i), settings.get(i + 1));
        }
        room.modules.addAll(modules.resolve(Upc.split(request.at(3))));
        boolean mustSave = attributes.furnish(room, request.from, Upc.split(request.at(2)));
        services.memory().require(UpcMemory.bytesOf(room));
        modules.connect(room);
        state.rooms.put(id, room);
        if (room.settings.timeoutSeconds() > 0) {
            onSettingChanged.run();
        }
        attributes.finish(request, room, mustSave);
        services.send(watchers(room), UpcMessageId.ROOM_ADDED.with(id));
    }

    /** Closes one abandoned room, and says whether there was one. */
    private boolean closeAbandoned() {
        Optional<UpcRoom> abandoned = services.state().rooms.values().stream()
                .filter(this::isAbandoned)
                .findFirst();
        abandoned.ifPresent(this::close);
        return abandoned.isPresent();
    }

    /** A room that dies when empty waits for its first occupant, but need not keep another room out. */
    private boolean isAbandoned(UpcRoom room) {
        return room.settings.diesOnEmpty()
                && room.clients(Role.OCCUPANT).isEmpty()
                && !services.state().sessions.containsKey(room.creator);
    }

    private void remove(UpcRequest request) {
        UpcRoom room = services.state().room(request.at(0));
        room.settings.checkPassword(request.at(1));
        remove(room);
        request.succeed();
    }

    /** Removes the room for good, with its persistent attributes. */
    public void remove(UpcRoom room) {
        close(room);
        services.persistent().forget(room);
    }

    /** Ends the room. Its persistent attributes wait for the next room of its id. */
    void close(UpcRoom room) {
        Set<UpcSession> told = watchers(room);
        for (Role role : Role.values()) {
            List<UpcSession> clients = List.copyOf(room.clients(role));
            told.addAll(clients);
            services.send(clients, RoleMessages.about(role).left().with(room.id));
            for (UpcSession client : clients) {
                room.remove(client, role);
                client.levels.remove(room.id);
                services.send(
                        client.observers, RoleMessages.about(role).roomLost().with(client.id, room.id));
            }
        }
        services.state().rooms.remove(room.id);
        modules.hangUp(room);
        services.send(told, UpcMessageId.ROOM_REMOVED.with(room.id));
    }

    private Set<UpcSession> watchers(UpcRoom room) {
        return services.state().roomWatchers.stream()
                .filter(session -> session.watchedRooms.stream().anyMatch(watch -> watch.covers(room)))
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }
}
