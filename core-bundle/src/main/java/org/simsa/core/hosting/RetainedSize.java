package org.simsa.core.hosting;

import java.io.ByteArrayOutputStream;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;
import org.simsa.spi.guard.LoadedClasses;

/**
 * Estimates how much of the heap a module holds, from its fields and its classes' static fields. It looks at a sample
 * of each collection, so it needs little time and memory, and it tolerates changes that are made meanwhile.
 */
final class RetainedSize {
    private static final int MOST_OBJECTS = 10_000;
    private static final int SAMPLE = 32;
    private static final int OBJECT_BYTES = 24;
    private static final int ENTRY_BYTES = 24;

    /** An object that stands for this many like it. */
    private record Sample(Object object, double weight) {}

    private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    private final Queue<Sample> open = new ArrayDeque<>();
    private double bytes;

    private RetainedSize() {}

    /** Runs the module's own code if it has collection classes of its own, so call it under a guard. */
    static long of(Object module) {
        RetainedSize size = new RetainedSize();
        size.add(module, 1);
        ClassLoader loader = module.getClass().getClassLoader();
        for (String name : LoadedClasses.of(loader)) {
            try {
                size.addFields(Class.forName(name, false, loader), null, 1);
            } catch (ClassNotFoundException | LinkageError neverDefined) {
                // It has no fields to count.
            }
        }
        for (Sample next = size.open.poll(); next != null; next = size.open.poll()) {
            try {
                size.measure(next.object(), next.weight());
            } catch (RuntimeException | LinkageError changedMeanwhile) {
                // What was counted up to here stands.
            }
        }
        return (long) size.bytes;
    }

    private void add(@Nullable Object object, double weight) {
        if (object != null && seen.size() < MOST_OBJECTS && !isServers(object) && seen.add(object)) {
            open.add(new Sample(object, weight));
        }
    }

    private static boolean isServers(Object object) {
        return object.getClass().getClassLoader() == RetainedSize.class.getClassLoader()
                || object.getClass().getName().matches("org\\.(simsa\\.(store|transport)|apache\\.felix|ops4j)\\..*");
    }

    private void measure(Object object, double weight) {
        bytes += weight * OBJECT_BYTES;
        if (object instanceof Object[] array) {
            addElements(Arrays.asList(array), Integer.BYTES, weight);
        } else if (object.getClass().isArray()) {
            bytes += weight * Array.getLength(object) * elementBytes(object);
        } else if (object instanceof Collection<?> collection) {
            addElements(collection, ENTRY_BYTES, weight);
        } else if (object instanceof Map<?, ?> map) {
            addElements(map.keySet(), ENTRY_BYTES, weight);
            addElements(map.values(), 0, weight);
        } else if (object instanceof CharSequence text) {
            bytes += weight * (OBJECT_BYTES + text.length());
        } else if (object instanceof ByteArrayOutputStream buffer) {
            bytes += weight * buffer.size();
        } else {
            for (Class<?> type = object.getClass(); !type.getModule().isNamed(); type = type.getSuperclass()) {
                addFields(type, object, weight);
            }
        }
    }

    private static int elementBytes(Object array) {
        if (array instanceof long[] || array instanceof double[]) {
            return Long.BYTES;
        }
        return array instanceof int[] || array instanceof float[] ? Integer.BYTES : 1;
    }

    private void addElements(Collection<?> elements, int bytesForEach, double weight) {
        int size = elements.size();
        int sampled = Math.min(size, SAMPLE);
        bytes += weight * size * bytesForEach;
        Iterator<?> each = elements.iterator();
        for (int i = 0; i < sampled; i++) {
            Object element = each.next();
            // A message is the server's class, but its bytes are held by the module.
            bytes += element instanceof Message message ? weight * size / sampled * message.length() : 0;
            add(element, weight * size / sampled);
        }
    }

    /** With no instance, the static fields. */
    private void addFields(Class<?> type, @Nullable Object instance, double weight) {
        for (Field field : type.getDeclaredFields()) {
            if (Modifier.isStatic(field.getModifiers()) == (instance == null) && field.trySetAccessible()) {
                try {
                    bytes += weight * Integer.BYTES;
                    add(field.getType().isPrimitive() ? null : field.get(instance), weight);
                } catch (IllegalAccessException e) {
                    throw new IllegalStateException("The field was made accessible", e);
                }
            }
        }
    }
}
