package org.simsa.modules.upc.saving;

import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.simsa.api.ModuleContext;
import org.simsa.api.Store;
import org.simsa.common.hosted.StateReader;
import org.simsa.common.hosted.StateWriter;
import org.simsa.modules.upc.state.Account;
import org.simsa.modules.upc.state.Attribute;
import org.simsa.modules.upc.state.Attributes;
import org.simsa.modules.upc.state.UpcLimit;
import org.simsa.modules.upc.state.UpcRoom;
import org.simsa.modules.upc.wire.Refused;
import org.simsa.spi.Names;

/** Persistent attributes in the module's store, with one key for each account or room. */
public final class PersistentAttributes {
    private static final int FORMAT = 1;
    private static final String ROOM = "room/";

    private final ModuleContext context;

    /** Read at the first need, so that a room with nothing stored costs no query. */
    private @Nullable Set<String> roomKeys;

    public PersistentAttributes(ModuleContext context) {
        this.context = context;
    }

    public Account loadAccount(String name) {
        Account account = new Account(name);
        load(accountKey(name), account.attributes::put);
        return account;
    }

    public CompletionStage<Void> save(Account account) {
        return save(accountKey(account.name), account.attributes);
    }

    public CompletionStage<Void> forgetAccount(String name) {
        return context.store().remove(accountKey(name));
    }

    /** Gives the room what earlier rooms of its id stored, unless it has that already. */
    public void recall(UpcRoom room) {
        if (!room.recalled && roomKeys().contains(ROOM + room.id)) {
            load(ROOM + room.id, room.attributes::put);
        }
        room.recalled = true;
    }

    /** How many rooms' ids are kept in memory. */
    public int knownRooms() {
        return roomKeys == null ? 0 : roomKeys.size();
    }

    public void checkRoomFor(UpcRoom room) {
        if (!roomKeys().contains(ROOM + room.id)) {
            UpcLimit.ROOMS.check(context, roomKeys().size() + 1);
        }
    }

    public CompletionStage<Void> save(UpcRoom room) {
        if (room.attributes.stream().noneMatch(attribute -> attribute.is(Attribute.PERSISTENT))) {
            return forget(room);
        }
        roomKeys().add(ROOM + room.id);
        return save(ROOM + room.id, room.attributes);
    }

    public CompletionStage<Void> forget(UpcRoom room) {
        boolean mayBeStored = roomKeys == null || roomKeys.remove(ROOM + room.id);
        return mayBeStored ? context.store().remove(ROOM + room.id) : CompletableFuture.allOf();
    }

    private Set<String> roomKeys() {
        if (roomKeys == null) {
            roomKeys = new HashSet<>(context.store().keys(ROOM));
        }
        return roomKeys;
    }

    private void load(String key, Consumer<Attribute> taker) {
        context.store().getBytes(key).ifPresent(bytes -> Attribute.readAll(new StateReader(bytes, FORMAT), taker));
    }

    private CompletionStage<Void> save(String key, Attributes attributes) {
        // Client ids start again after a restart, so the setter is not kept.
        byte[] bytes = Attribute.writeAll(
                        new StateWriter(FORMAT),
                        attributes.stream()
                                .filter(each -> each.is(Attribute.PERSISTENT))
                                .map(each -> new Attribute(each.scope(), each.name(), each.value(), each.options(), 0)))
                .bytes();
        Refused.unless(bytes.length <= Store.MAX_VALUE_BYTES, "The persistent attributes are too large to store.");
        return context.store().putBytes(key, bytes);
    }

    private static String accountKey(String name) {
        return "account/" + Names.fold(name);
    }
}
