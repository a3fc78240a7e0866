package org.simsa.modules.upc.attributes;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.simsa.api.StoreException;
import org.simsa.common.hosted.HeapShare;
import org.simsa.modules.upc.dialect.Levels;
import org.simsa.modules.upc.dispatch.Hub;
import org.simsa.modules.upc.dispatch.Request;
import org.simsa.modules.upc.state.Attribute;
import org.simsa.modules.upc.state.Room;
import org.simsa.modules.upc.state.RoomSettings;
import org.simsa.modules.upc.state.Session;
import org.simsa.modules.upc.state.WorldMemory;
import org.simsa.modules.upc.wire.Kind;
import org.simsa.modules.upc.wire.Refused;
import org.simsa.modules.upc.wire.Status;

/** u5 and u67, and a new room's first attributes. */
public final class RoomAttributes {
    private final Hub hub;
    private final Runnable onSettingChanged;

    public RoomAttributes(Hub hub, Runnable onSettingChanged) {
        this.hub = hub;
        this.onSettingChanged = onSettingChanged;
        hub.on(Kind.SET_ROOM_ATTR, this::set);
        hub.on(Kind.REMOVE_ROOM_ATTR, this::remove);
    }

    /** Gives a new room its stored attributes, and then those of the triples that were not stored. True if it must be saved. */
    public boolean furnish(Room room, Session creator, List<String> triples) {
        Refused.unless(triples.size() % 3 == 0, "A new room's attributes must be a list of name|value|options.");
        try {
            hub.archive().recall(room);
        } catch (StoreException unavailable) {
            hub.context()
                    .log()
                    .warn("Room " + room.id + " starts without its persistent attributes: " + unavailable.getMessage());
        }
        boolean mustSave = false;
        for (int i = 0; i < triples.size(); i += 3) {
            Assignment wish = new Assignment(
                    creator, "", triples.get(i), triples.get(i + 1), Assignment.options(triples.get(i + 2)));
            if (RoomSettings.isSetting(wish.name())) {
                room.settings = room.settings.with(wish.name(), wish.value());
            } else if (room.attributes.get("", wish.name()).isEmpty()) {
                room.attributes.put(resolve(room, wish));
                mustSave |= wish.asks(Attribute.PERSISTENT);
            }
        }
        return mustSave;
    }

    private Attribute resolve(Room room, Assignment wish) {
        if (wish.asks(Attribute.PERSISTENT)) {
            hub.archive().recall(room);
            hub.archive().checkRoomFor(room);
        }
        return wish.resolve(room.attributes, hub);
    }

    private void set(Request request) {
        hub.memory().makeWay(WorldMemory.bytesOf(request.message));

        request.answerWith(Kind.SET_ROOM_ATTR_RESULT, request.at(0), request.at(1));
        Room room = hub.world().room(request.at(0));
        room.checkOpenTo(request.from);
        Assignment wish =
                new Assignment(request.from, "", request.at(1), request.at(2), Assignment.options(request.at(3)));
        if (RoomSettings.isSetting(wish.name())) {
            changeSetting(request, room, wish);
            return;
        }
        Attribute attribute = resolve(room, wish);
        Optional<Attribute> old = room.attributes.get("", wish.name());
        room.attributes.put(attribute);
        Set<Session> told = audience(room, attribute);
        old.ifPresent(before -> hub.post()
                .send(
                        audience(room, before).stream()
                                .filter(session -> !told.contains(session))
                                .toList(),
                        Kind.ROOM_ATTR_REMOVED.with(room.id, request.from.id, before.name())));
        hub.post()
                .send(told, Kind.ROOM_ATTR_UPDATE.with(room.id, request.from.id, attribute.name(), attribute.value()));
        finish(
                request,
                room,
                attribute.is(Attribute.PERSISTENT)
                        || old.filter(each -> each.is(Attribute.PERSISTENT)).isPresent());
    }

    private void changeSetting(Request request, Room room, Assignment wish) {
        Refused.unless(!wish.value().contains("|"), "A room setting cannot hold a |.");
        if (wish.name().equals(RoomSettings.PASSWORD)) {
            hub.memory().require(HeapShare.bytesOf(wish.value()) - HeapShare.bytesOf(room.settings.password()));
        }
        room.settings = room.settings.with(wish.name(), wish.value());
        if (!wish.name().equals(RoomSettings.PASSWORD)) {
            hub.post()
                    .send(
                            room.wanting(Levels.ROOM_ATTRIBUTES),
                            Kind.ROOM_ATTR_UPDATE.with(room.id, request.from.id, wish.name(), wish.value()));
        }
        onSettingChanged.run();
        request.succeed();
    }

    private void remove(Request request) {
        request.answerWith(Kind.REMOVE_ROOM_ATTR_RESULT, request.at(0), request.at(1));
        Room room = hub.world().room(request.at(0));
        room.checkOpenTo(request.from);
        Refused.unless(!RoomSettings.isSetting(request.at(1)), Status.SERVER_ONLY);
        Attribute old = room.attributes.get("", request.at(1)).orElseThrow(() -> new Refused(Status.ATTR_NOT_FOUND));
        Assignment.checkChangeable(old);
        room.attributes.remove(old);
        hub.post().send(audience(room, old), Kind.ROOM_ATTR_REMOVED.with(room.id, request.from.id, old.name()));
        finish(request, room, old.is(Attribute.PERSISTENT));
    }

    private static Set<Session> audience(Room room, Attribute attribute) {
        Set<Session> audience = new LinkedHashSet<>(room.wanting(Levels.ROOM_ATTRIBUTES));
        audience.removeIf(member -> !isVisible(attribute, member, member.levelsFor(room.id)));
        return audience;
    }

    /** One that is not shared is seen by the client that set it, and by moderators who ask for all. */
    public static boolean isVisible(Attribute attribute, Session viewer, int levels) {
        return attribute.is(Attribute.SHARED)
                || (attribute.setter() == viewer.number && !viewer.isClassic())
                || (viewer.isModerator() && Levels.has(levels, Levels.ALL_ROOM_ATTRIBUTES));
    }

    private void finish(Request request, Room room, boolean mustSave) {
        if (mustSave) {
            request.succeedWhenStored(hub.archive().save(room));
        } else {
            request.succeed();
        }
    }
}
