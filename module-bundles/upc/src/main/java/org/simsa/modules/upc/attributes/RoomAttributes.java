package org.simsa.modules.upc.attributes;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.simsa.api.StoreException;
import org.simsa.common.hosted.HeapShare;
import org.simsa.modules.upc.dialect.Levels;
import org.simsa.modules.upc.dispatch.UpcRequest;
import org.simsa.modules.upc.dispatch.UpcServices;
import org.simsa.modules.upc.state.Attribute;
import org.simsa.modules.upc.state.RoomSettings;
import org.simsa.modules.upc.state.UpcMemory;
import org.simsa.modules.upc.state.UpcRoom;
import org.simsa.modules.upc.state.UpcSession;
import org.simsa.modules.upc.wire.Refused;
import org.simsa.modules.upc.wire.Status;
import org.simsa.modules.upc.wire.UpcMessageId;

/** u5 and u67, and a new room's first attributes. */
public record RoomAttributes(UpcServices services, Runnable onSettingChanged) {

    public RoomAttributes {
        services.on(UpcMessageId.SET_ROOM_ATTR, this::set);
        services.answer(UpcMessageId.REMOVE_ROOM_ATTR, 2, this::remove);
    }

    /** Gives a new room its stored attributes, and then those of the triples that were not stored. True if it must be saved. */
    public boolean furnish(UpcRoom room, UpcSession creator, List<String> triples) {
        Refused.unless(triples.size() % 3 == 0, "A new room's attributes must be a list of name|value|options.");
        try {
            services.persistent().recall(room);
        } catch (StoreException unavailable) {
            services.context()
                    .log()
                    .warn("Room " + room.id + " starts without its persistent attributes: " + unavailable.getMessage());
        }
        boolean mustSave = false;
        for (int i = 0; i < triples.size(); i += 3) {
            AttributeUpdate wish = new AttributeUpdate(
                    creator, "", triples.get(i), triples.get(i + 1), AttributeUpdate.options(triples.get(i + 2)));
            if (RoomSettings.isSetting(wish.name())) {
                room.settings = room.settings.with(wish.name(), wish.value());
            } else if (room.attributes.get("", wish.name()).isEmpty()) {
                room.attributes.put(resolve(room, wish));
                mustSave |= wish.asks(Attribute.PERSISTENT);
            }
        }
        return mustSave;
    }

    private Attribute resolve(UpcRoom room, AttributeUpdate wish) {
        if (wish.asks(Attribute.PERSISTENT)) {
            services.persistent().recall(room);
            services.persistent().checkRoomFor(room);
        }
        return wish.resolve(room.attributes, services);
    }

    private void set(UpcRequest request) {
        services.memory().makeWay(UpcMemory.bytesOf(request.message));

        request.answerWith(UpcMessageId.SET_ROOM_ATTR_RESULT, request.at(0), request.at(1));
        UpcRoom room = services.state().room(request.at(0));
        room.checkOpenTo(request.from);
        AttributeUpdate wish = new AttributeUpdate(
                request.from, "", request.at(1), request.at(2), AttributeUpdate.options(request.at(3)));
        if (RoomSettings.isSetting(wish.name())) {
            changeSetting(request, room, wish);
            return;
        }
        Attribute attribute = resolve(room, wish);
        Optional<Attribute> old = room.attributes.get("", wish.name());
        room.attributes.put(attribute);
        Set<UpcSession> told = audience(room, attribute);
        old.ifPresent(before -> services.sendExcept(
                audience(room, before),
                told,
                UpcMessageId.ROOM_ATTR_REMOVED.with(room.id, request.from.id, before.name())));
        services.send(
                told,
                UpcMessageId.ROOM_ATTR_UPDATE.with(room.id, request.from.id, attribute.name(), attribute.value()));
        boolean wasStored = old.filter(each -> each.is(Attribute.PERSISTENT)).isPresent();
        finish(request, room, wasStored || attribute.is(Attribute.PERSISTENT));
    }

    private void changeSetting(UpcRequest request, UpcRoom room, AttributeUpdate wish) {
        Refused.unless(!wish.value().contains("|"), "A room setting cannot hold a |.");
        if (wish.name().equals(RoomSettings.PASSWORD)) {
            services.memory().require(HeapShare.bytesOf(wish.value()) - HeapShare.bytesOf(room.settings.password()));
        }
        room.settings = room.settings.with(wish.name(), wish.value());
        if (!wish.name().equals(RoomSettings.PASSWORD)) {
            services.send(
                    room.wanting(Levels.ROOM_ATTRIBUTES),
                    UpcMessageId.ROOM_ATTR_UPDATE.with(room.id, request.from.id, wish.name(), wish.value()));
        }
        onSettingChanged.run();
        request.succeed();
    }

    private void remove(UpcRequest request) {
        UpcRoom room = services.state().room(request.at(0));
        room.checkOpenTo(request.from);
        Refused.unless(!RoomSettings.isSetting(request.at(1)), Status.SERVER_ONLY);
        Attribute old = room.attributes.get("", request.at(1)).orElseThrow(() -> new Refused(Status.ATTR_NOT_FOUND));
        AttributeUpdate.checkChangeable(old);
        room.attributes.remove(old);
        services.send(audience(room, old), UpcMessageId.ROOM_ATTR_REMOVED.with(room.id, request.from.id, old.name()));
        finish(request, room, old.is(Attribute.PERSISTENT));
    }

    private static Set<UpcSession> audience(UpcRoom room, Attribute attribute) {
        Set<UpcSession> audience = new LinkedHashSet<>(room.wanting(Levels.ROOM_ATTRIBUTES));
        audience.removeIf(member -> !isVisible(attribute, member, member.levelsFor(room.id)));
        return audience;
    }

    /** One that is not shared is seen by the client that set it, and by moderators who ask for all. */
    public static boolean isVisible(Attribute attribute, UpcSession viewer, int levels) {
        return attribute.is(Attribute.SHARED)
                || (attribute.setter() == viewer.number && !viewer.isClassic())
                || (viewer.isModerator() && Levels.has(levels, Levels.ALL_ROOM_ATTRIBUTES));
    }

    /** Succeeds, after the room's persistent attributes have been stored if they must be. */
    public void finish(UpcRequest request, UpcRoom room, boolean mustSave) {
        if (mustSave) {
            request.succeedWhenStored(services.persistent().save(room));
        } else {
            request.succeed();
        }
    }
}
