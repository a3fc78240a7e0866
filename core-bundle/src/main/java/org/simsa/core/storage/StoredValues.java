package org.simsa.core.storage;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.simsa.api.StoreException;
import org.simsa.core.state.bytes.StateBuffer;
import org.simsa.core.state.bytes.StateBytes;
import org.simsa.core.state.bytes.StateException;
import org.simsa.spi.Names;
import org.simsa.spi.guard.Copying;
import org.simsa.spi.routing.KeyValues;

/**
 * One module's kept fields in the database, as {@code docs/modules/state.md} describes: a value for the module, or one
 * for each room. A large value is stored in parts, so that it is never in the heap whole. Callable from any thread, but
 * for one change to a key at a time.
 */
public final class StoredValues {
    /** Stands for the room's name in a module without rooms. */
    public static final String NO_ROOM = "";

    public static final int PART_BYTES = 1 << 20;

    private static final String MODULE_KEY = "module";
    private static final String ROOM_PREFIX = "room/";
    private static final String PART_PREFIX = "part/";

    /** Starts the value that names the parts. It is the header of the stored form, with 2 as the format. */
    private static final String IN_PARTS = "\0SIMSA-KEEP\0\2";

    private static final Pattern PARTS_NAME = Pattern.compile(IN_PARTS + "([-0-9a-f]{36}) (\\d{1,4})");
    private static final int MOST_KEYS = 1_000_000;

    /** The keys that may have parts, so that a small value costs no search for them. */
    private final Set<String> withParts = ConcurrentHashMap.newKeySet();

    private final StoreHolder storage;
    private final String namespace;

    public StoredValues(String module, StoreHolder storage) {
        this.storage = storage;
        this.namespace = Names.fold(module) + KeyValues.KEPT_SUFFIX;
    }

    /**
     * The names of the rooms that have a value, and perhaps {@link #NO_ROOM}. Blocks.
     *
     * @throws StateException a temporary one, if the database fails
     */
    public List<String> rooms() {
        List<String> rooms = new ArrayList<>();
        try {
            for (String key : storage.service().keys(namespace, "", "", MOST_KEYS)) {
                if (key.startsWith(PART_PREFIX)) {
                    withParts.add(key.substring(PART_PREFIX.length(), key.indexOf('<')));
                } else {
                    rooms.add(key.equals(MODULE_KEY) ? NO_ROOM : key.substring(ROOM_PREFIX.length()));
                }
            }
        } catch (StoreException e) {
            throw new StateException("its kept state cannot be read, and is tried again: " + e.getMessage(), true);
        }
        return rooms;
    }

    /**
     * Empty if there is none. Blocks. The result is the caller's to close.
     *
     * @throws StateException which is temporary if the database fails, and not just this value
     */
    public StateBytes read(String room) {
        try {
            return readWhole(keyOf(room));
        } catch (StoreException first) {
            rooms();
        }
        try {
            return readWhole(keyOf(room));
        } catch (StoreException again) {
            throw new StateException("its kept state cannot be read: " + again.getMessage(), room.equals(NO_ROOM));
        }
    }

    private StateBytes readWhole(String key) {
        byte[] value = storage.service().get(namespace, key).orElse(new byte[0]);
        Matcher parts = PARTS_NAME.matcher(value.length < 100 ? new String(value, ISO_8859_1) : "");
        if (!parts.matches()) {
            return StateBytes.of(value);
        }
        withParts.add(key);
        try (StateBuffer whole = new StateBuffer(PART_BYTES, StateBuffer.LARGEST)) {
            for (int i = 0; i < Integer.parseInt(parts.group(2)); i++) {
                whole.put(storage.service()
                        .get(namespace, partsOf(key, parts.group(1)) + i)
                        .orElseThrow(() -> new StoreException("A part of it is missing.")));
            }
            return whole.finish();
        }
    }

    /**
     * The former value stays whole until the last step, which names the new parts.
     *
     * @param wanted is asked before each step
     * @param others is stored in one transaction with that step
     */
    CompletableFuture<Void> write(String room, StateBytes bytes, BooleanSupplier wanted, ValueChanges others) {
        String key = keyOf(room);
        if (bytes.size() <= PART_BYTES || storage.isInMemory()) {
            return change(wanted, store -> others.storeWith(store, valueOf(key, bytes.toArray())))
                    .thenCompose(done -> removeParts(key, name -> true));
        }
        withParts.add(key);
        String id = UUID.randomUUID().toString();
        String prefix = partsOf(key, id);
        int count = (bytes.size() - 1) / PART_BYTES + 1;
        CompletableFuture<Void> parts = CompletableFuture.allOf();
        for (int i = 0; i < count; i++) {
            String name = prefix + i;
            int from = i * PART_BYTES;
            int length = Math.min(PART_BYTES, bytes.size() - from);
            parts = parts.thenCompose(done ->
                    change(wanted, store -> store.put(namespace, name, bytes.copy(from, length))));
        }
        byte[] head = (IN_PARTS + id + " " + count).getBytes(ISO_8859_1);
        return parts.exceptionallyCompose(failure -> removeParts(key, name -> name.startsWith(prefix))
                        .thenCompose(done -> CompletableFuture.failedFuture(failure)))
                .thenCompose(done -> change(wanted, store -> others.storeWith(store, valueOf(key, head))))
                .thenCompose(done -> removeParts(key, name -> wanted.getAsBoolean() && !name.startsWith(prefix)));
    }

    CompletableFuture<Void> remove(String room, BooleanSupplier wanted, ValueChanges others) {
        String key = keyOf(room);
        return change(wanted, store -> others.storeWith(store, new KeyValues.Value(namespace, key, Optional.empty())))
                .thenCompose(done -> removeParts(key, name -> true));
    }

    private KeyValues.Value valueOf(String key, byte[] bytes) {
        return new KeyValues.Value(namespace, key, Optional.of(bytes));
    }

    /** As {@link KeyValues#wakeAt}. */
    public void wakeAt(String room, Optional<Instant> time) {
        try {
            storage.service().wakeAt(namespace, room, time);
        } catch (StoreException absent) {
            // The write that follows fails for the same reason, and is reported.
        }
    }

    /** Stores an atomic callback's values, where there are no kept fields to go with them. */
    public CompletableFuture<Void> writeAlone(ValueChanges changes) {
        return change(() -> true, store -> store.apply(changes.writes(), changes.expected()));
    }

    /** It never fails, since parts that are left over do no harm, and go after a later change. */
    private CompletableFuture<Void> removeParts(String key, Predicate<String> unused) {
        if (!withParts.contains(key)) {
            return CompletableFuture.allOf();
        }
        return change(() -> true, store -> {
                    List<String> names = store.keys(namespace, PART_PREFIX + key + "<", "", MOST_KEYS);
                    if (names.isEmpty()) {
                        withParts.remove(key);
                    }
                    return CompletableFuture.allOf(names.stream()
                            .filter(unused)
                            .map(name -> store.remove(namespace, name).toCompletableFuture())
                            .toArray(CompletableFuture<?>[]::new));
                })
                .exceptionallyCompose(leftOver -> CompletableFuture.allOf());
    }

    private CompletableFuture<Void> change(BooleanSupplier wanted, Function<KeyValues, CompletionStage<Void>> change) {
        return CompletableFuture.allOf()
                .thenCompose(now -> {
                    if (!wanted.getAsBoolean()) {
                        throw new StoreException("The module has ended.");
                    }
                    return change.apply(storage.service());
                })
                .thenRun(Copying::noteProgress);
    }

    private static String keyOf(String room) {
        return room.equals(NO_ROOM) ? MODULE_KEY : ROOM_PREFIX + room;
    }

    /** No room's name holds an angle bracket. */
    private static String partsOf(String key, String id) {
        return PART_PREFIX + key + "<" + id + ">";
    }

    /** The sentence, with the room that it is about in front if it is about one. */
    public static String inRoom(String room, String sentence) {
        return room.isEmpty() ? sentence : "in the room " + room + ", " + sentence;
    }
}
