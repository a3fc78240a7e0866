package org.simsa.core.storage;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Queue;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.simsa.api.StoreException;
import org.simsa.core.state.KeptFields;
import org.simsa.core.state.bytes.StateBytes;
import org.simsa.spi.routing.KeyValues;

/** Saves and removals against a database that answers late, and sometimes with a failure. */
class KeptStoreTest {
    private static final List<String> ROOMS = List.of("red", "red/2", "blue");

    private static final class SlowValues implements KeyValues {
        final NavigableMap<String, byte[]> rows = new TreeMap<>();
        final Queue<Consumer<Boolean>> waiting = new ArrayDeque<>();

        @Override
        public Optional<byte[]> get(String module, String key) {
            return Optional.ofNullable(rows.get(key));
        }

        @Override
        public CompletionStage<Void> put(String module, String key, byte[] value) {
            return later(() -> rows.put(key, value));
        }

        @Override
        public CompletionStage<Void> remove(String module, String key) {
            return later(() -> rows.remove(key));
        }

        @Override
        public CompletionStage<Void> apply(List<Value> writes, List<Value> expected) {
            return later(() -> writes.forEach(value ->
                    rows.compute(value.key(), (key, old) -> value.bytes().orElse(null))));
        }

        @Override
        public List<String> keys(String module, String prefix, String after, int limit) {
            return rows.keySet().stream().filter(key -> key.startsWith(prefix)).toList();
        }

        private CompletionStage<Void> later(Runnable change) {
            CompletableFuture<Void> done = new CompletableFuture<>();
            waiting.add(works -> {
                if (works) {
                    change.run();
                    done.complete(null);
                } else {
                    done.completeExceptionally(new StoreException("The disk is full."));
                }
            });
            return done;
        }
    }

    @Property(tries = 30, seed = "8")
    void aRoomHasAProblemOrItsNewestStateIsStoredAndNoStateIsEverStoredByHalves(@ForAll long seed) {
        Random random = new Random(seed);
        SlowValues database = new SlowValues();
        StoreHolder holder = new StoreHolder();
        holder.provide(database);
        KeptStore store = new KeptStore("Game", holder);
        Map<String, Integer> newest = new HashMap<>();
        for (int version = 1; version <= 20; version++) {
            String room = ROOMS.get(random.nextInt(ROOMS.size()));
            newest.put(room, random.nextInt(5) == 0 ? 0 : version);
            change(store, room, newest.get(room), random.nextInt(4) == 0 ? StoredValues.PART_BYTES + 10 : 10);
            boolean all = version % 4 == 0;
            while (!database.waiting.isEmpty() && (all || random.nextBoolean())) {
                database.waiting.remove().accept(random.nextInt(5) > 0);
                // As after a crash at this point.
                versionIn(holder, room);
            }
            if (all) {
                newest.forEach((name, wanted) -> assertThat(
                                store.problems().containsKey(name) || versionIn(holder, name) == wanted)
                        .isTrue());
            }
        }
        ROOMS.forEach(room -> change(store, room, 99, 10));
        while (!database.waiting.isEmpty()) {
            database.waiting.remove().accept(true);
        }
        assertThat(store.problems()).isEmpty();
        assertThat(database.rows).as("no part is left").hasSize(ROOMS.size());
    }

    /** Version 0 is a removal. */
    private static void change(KeptStore store, String room, int version, int size) {
        byte[] state = new byte[size];
        Arrays.fill(state, (byte) version);
        if (version == 0) {
            store.remove(room, () -> true);
        } else {
            store.save(room, limit -> new KeptFields.Written(StateBytes.of(state), false), () -> {});
        }
    }

    private static int versionIn(StoreHolder holder, String room) {
        try (StateBytes state = new StoredValues("Game", holder).read(room)) {
            if (state.isEmpty()) {
                return 0;
            }
            assertThat(state.copy(state.size() - 1, 1)).isEqualTo(state.copy(0, 1));
            return state.copy(0, 1)[0];
        }
    }
}
