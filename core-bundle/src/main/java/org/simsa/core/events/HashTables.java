package org.simsa.core.events;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.Spliterator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The order of a {@code HashMap} or a {@code HashSet} depends on the size of its table, which stays when it shrinks. A copy has only
 * the size that it needs, so an {@link ObjectImage} notes the larger ones.
 */
final class HashTables {
    private static final int USUAL_SIZE = 16;
    private static final int LARGEST_SIZE = 1 << 20;

    private HashTables() {}

    /** Empty for any other object, and for one whose table is as a copy's would be. */
    static OptionalInt unusualSizeOf(Object value) {
        if (value.getClass() != HashMap.class && value.getClass() != HashSet.class) {
            return OptionalInt.empty();
        }
        Set<?> keys = value instanceof Map<?, ?> map ? map.keySet() : (Set<?>) value;
        // Each split halves the table, which the JDK tells in no other way.
        int size = 1;
        for (Spliterator<?> part = keys.spliterator(); part.trySplit() != null; ) {
            size *= 2;
        }
        return size > USUAL_SIZE && keys.size() <= size * 3L / 8 ? OptionalInt.of(size) : OptionalInt.empty();
    }

    @SuppressWarnings("unchecked")
    static void grow(Object copy, int size) {
        Stream<Integer> filling =
                IntStream.rangeClosed(0, Math.min(size, LARGEST_SIZE) * 3 / 8).boxed();
        if (copy instanceof Map<?, ?>) {
            Map<Object, Object> map = (Map<Object, Object>) copy;
            Map<Object, Object> entries = new LinkedHashMap<>(map);
            map.clear();
            filling.forEach(number -> map.put(number, number));
            map.clear();
            entries.forEach(map::put);
        } else {
            Set<Object> set = (Set<Object>) copy;
            List<Object> elements = new ArrayList<>(set);
            set.clear();
            filling.forEach(set::add);
            set.clear();
            set.addAll(elements);
        }
    }
}
