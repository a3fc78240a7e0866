package org.simsa.core.state.types;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.Hashtable;
import java.util.List;
import java.util.ListIterator;
import java.util.Map;
import java.util.Set;
import java.util.Vector;
import java.util.WeakHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.simsa.core.state.bytes.StateException;
import org.simsa.core.state.bytes.StateShape;

/**
 * How objects of one of the JDK's classes are taken apart and made again through its public methods. Its fields are
 * closed to reflection.
 *
 * @param head how many parts come before the contents. With no contents, all parts are needed to create it.
 * @param hasElements whether an object's elements are stored after its parts
 * @param create makes an object of the head's parts
 */
public record JdkType(
        StateShape shape,
        Contents contents,
        int head,
        boolean hasElements,
        Function<Object, @Nullable Object[]> parts,
        Function<@Nullable Object[], Object> create) {

    /** What is put in after it has been created, and so may lead back to it. */
    public enum Contents {
        NONE,
        /** Elements that it does not look at. */
        SEQUENCE,
        /** Elements or keys that it hashes or compares, which therefore must be complete. */
        LOOKUP
    }

    public String name() {
        return shape.name();
    }

    /** A collection's elements, or a map's entries. They are copied only where they may change while they are read. */
    public static Collection<?> elementsOf(Object container) {
        if (container instanceof AtomicReference<?> holder) {
            return Collections.singleton(holder.get());
        }
        Collection<?> elements = container instanceof Map<?, ?> map ? map.entrySet() : (Collection<?>) container;
        if (container instanceof ArrayList<?> || container instanceof HashMap<?, ?>) {
            return elements;
        }
        boolean mayChange = container instanceof Vector<?>
                || container instanceof Hashtable<?, ?>
                || container instanceof WeakHashMap<?, ?>
                || container.getClass().getName().startsWith("java.util.concurrent.");
        return mayChange ? Arrays.asList(elements.toArray()) : elements;
    }

    /**
     * Replaces the container's contents by this many parts; for a map they are keys and values in turn.
     *
     * @throws StateException if it holds fewer afterwards
     */
    @SuppressWarnings("unchecked")
    public static <T> T fill(T container, Supplier<@Nullable Object> parts, int count) {
        int held = count;
        if (container instanceof Map<?, ?>) {
            Map<@Nullable Object, @Nullable Object> map = (Map<@Nullable Object, @Nullable Object>) container;
            map.clear();
            for (int i = 0; i < count; i += 2) {
                map.put(parts.get(), parts.get());
            }
            held = 2 * map.size();
        } else if (container instanceof AtomicReference<?>) {
            ((AtomicReference<@Nullable Object>) container).set(count == 0 ? null : parts.get());
        } else {
            held = fill((Collection<@Nullable Object>) container, parts, count);
        }
        if (held != count) {
            throw new StateException("holds a " + (container instanceof Map<?, ?> ? "map" : "collection")
                    + " that would lose entries, as when the new version takes two of its keys for equal.");
        }
        return container;
    }

    private static int fill(Collection<@Nullable Object> collection, Supplier<@Nullable Object> parts, int count) {
        collection.clear();
        boolean addsOneByOne = collection.getClass().getPackageName().equals("java.util");
        if (collection instanceof ArrayList<?> list) {
            list.ensureCapacity(count);
        }
        // A copy-on-write list would copy itself for each element, and a subclass's add may do more than add.
        Collection<@Nullable Object> target = addsOneByOne ? collection : new ArrayList<>(count);
        for (int i = 0; i < count; i++) {
            target.add(parts.get());
        }
        if (!addsOneByOne) {
            collection.addAll(target);
        }
        return collection.size();
    }

    /** Replaces each element in its place, which leaves the list's sublists valid. */
    @SuppressWarnings("unchecked")
    public static void overwrite(List<?> list, Supplier<@Nullable Object> parts) {
        for (ListIterator<@Nullable Object> each = ((List<@Nullable Object>) list).listIterator(); each.hasNext(); ) {
            each.next();
            each.set(parts.get());
        }
    }

    /** In a cycle, a key may have been hashed before it was complete. */
    public static void checkLookups(@Nullable Object container) {
        Object keys = container instanceof Map<?, ?> map ? map.keySet() : container;
        // A copy, since looking a key up may reorder the map.
        if (keys instanceof Set<?> set && !set.containsAll(new ArrayList<>(set))) {
            throw new StateException("holds a set or a map in a cycle that its keys' hash codes depend on.");
        }
    }
}
