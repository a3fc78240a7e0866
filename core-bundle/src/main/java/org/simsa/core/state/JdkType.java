package org.simsa.core.state;

import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * How objects of one of the JDK's classes are taken apart and made again through its public methods. Its fields are
 * closed to reflection.
 *
 * @param head how many parts come before the contents. With no contents, all parts are needed to create it.
 * @param parts the head's parts, followed by the contents
 * @param create makes an object of the head's parts
 */
record JdkType(
        StateShape shape,
        Contents contents,
        int head,
        Function<Object, @Nullable Object[]> parts,
        Function<@Nullable Object[], Object> create) {
    /** What is put in after it has been created, and so may lead back to it. */
    enum Contents {
        NONE,
        /** Elements that it does not look at. */
        SEQUENCE,
        /** Elements or keys that it hashes or compares, which therefore must be complete. */
        LOOKUP
    }

    String name() {
        return shape.name();
    }

    /** A collection's elements, or a map's keys and values in turn, after room for this many other parts. */
    static @Nullable Object[] contentsOf(Object container, int before) {
        if (container instanceof Map<?, ?> map) {
            @Nullable Object[] parts = new Object[before + 2 * map.size()];
            int next = before;
            for (Map.Entry<?, ?> entry : map.entrySet()) {
                parts[next++] = entry.getKey();
                parts[next++] = entry.getValue();
            }
            return parts;
        }
        Object[] elements = container instanceof AtomicReference<?> holder
                ? new Object[] {holder.get()}
                : ((Collection<?>) container).toArray();
        @Nullable Object[] parts = new Object[before + elements.length];
        System.arraycopy(elements, 0, parts, before, elements.length);
        return parts;
    }

    /** Replaces the container's contents by the parts from this index on. False if it holds fewer afterwards. */
    @SuppressWarnings("unchecked")
    static boolean fill(Object container, @Nullable Object[] parts, int from) {
        if (container instanceof Map<?, ?>) {
            Map<@Nullable Object, @Nullable Object> map = (Map<@Nullable Object, @Nullable Object>) container;
            map.clear();
            for (int i = from; i < parts.length; i += 2) {
                map.put(parts[i], parts[i + 1]);
            }
            return 2 * map.size() == parts.length - from;
        }
        if (container instanceof AtomicReference<?>) {
            ((AtomicReference<@Nullable Object>) container).set(parts[from]);
            return true;
        }
        Collection<@Nullable Object> collection = (Collection<@Nullable Object>) container;
        collection.clear();
        collection.addAll(Arrays.asList(parts).subList(from, parts.length));
        return collection.size() == parts.length - from;
    }
}
