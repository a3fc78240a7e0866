package org.simsa.cluster.grid;

import com.hazelcast.core.EntryEvent;
import com.hazelcast.map.IMap;
import com.hazelcast.map.listener.EntryAddedListener;
import com.hazelcast.map.listener.EntryRemovedListener;
import com.hazelcast.map.listener.EntryUpdatedListener;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** A map that all nodes share. An empty array stands for no entry. Its methods block, for seconds if a node is lost. */
public final class SharedMap {
    private static final byte[] ABSENT = new byte[0];

    private final ClusterMembership membership;
    private final String name;

    SharedMap(ClusterMembership membership, String name) {
        this.membership = membership;
        this.name = name;
    }

    private IMap<String, byte[]> map() {
        return membership.instance().getMap(name);
    }

    public byte[] get(String key) {
        return Objects.requireNonNullElse(map().get(key), ABSENT);
    }

    /** Every entry, and an empty one for each of these keys that has none. */
    public Map<String, byte[]> readAll(Set<String> knownKeys) {
        Set<String> keys = new HashSet<>(map().keySet());
        keys.addAll(knownKeys);
        Map<String, byte[]> all = new HashMap<>(map().getAll(keys));
        keys.forEach(key -> all.putIfAbsent(key, ABSENT));
        return all;
    }

    /** Changes an entry atomically and returns its new value. The change may be tried several times. */
    public byte[] update(String key, UnaryOperator<byte[]> change) {
        while (true) {
            byte[] before = get(key);
            byte[] after = change.apply(before);
            if (Arrays.equals(before, after) || swap(key, before, after)) {
                return after;
            }
        }
    }

    private boolean swap(String key, byte[] before, byte[] after) {
        if (before.length == 0) {
            return map().putIfAbsent(key, after) == null;
        }
        return after.length == 0 ? map().remove(key, before) : map().replace(key, before, after);
    }

    /** Takes the next {@code count} numbers above {@code floor} from a counter, and returns the first. */
    public int takeNumbers(String counter, int floor, int count) {
        byte[] last = update(
                counter,
                before -> ByteBuffer.allocate(Integer.BYTES)
                        .putInt(Math.addExact(Math.max(floor, number(before)), count))
                        .array());
        return number(last) - count + 1;
    }

    /** The number that an entry holds, or 0. */
    public static int number(byte[] value) {
        return value.length == 0 ? 0 : ByteBuffer.wrap(value).getInt();
    }

    /**
     * Gives the listener the key of each change, on a thread of Hazelcast's. Events can be lost, so a listener must
     * also read the map now and then.
     */
    public void onChange(Consumer<String> listener) {
        membership.prepare(hazelcast -> hazelcast.getMap(name).addEntryListener(new Changes(listener), false));
    }

    private record Changes(Consumer<String> listener)
            implements EntryAddedListener<String, byte[]>,
                    EntryUpdatedListener<String, byte[]>,
                    EntryRemovedListener<String, byte[]> {
        @Override
        public void entryAdded(EntryEvent<String, byte[]> event) {
            listener.accept(event.getKey());
        }

        @Override
        public void entryUpdated(EntryEvent<String, byte[]> event) {
            listener.accept(event.getKey());
        }

        @Override
        public void entryRemoved(EntryEvent<String, byte[]> event) {
            listener.accept(event.getKey());
        }
    }
}
