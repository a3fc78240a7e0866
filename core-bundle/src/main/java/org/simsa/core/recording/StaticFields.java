package org.simsa.core.recording;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Rooms;
import org.simsa.api.SimsaModule;
import org.simsa.core.state.types.ClassLayout;
import org.simsa.core.state.types.KeptClass;
import org.simsa.spi.woven.RoutedRandom;

/**
 * Notices when a static field of a module's class changes. A replay has one room, and starts with fresh static fields. Callable
 * from any thread: it only reads.
 */
final class StaticFields {
    private static final int MOST_VALUES = 2000;
    private static final int DEEPEST = 20;

    /** Each with a number that stands for its first value. */
    private final Map<Field, Integer> watched = new LinkedHashMap<>();

    private final SimsaModule module;
    private volatile Optional<String> changed = Optional.empty();

    StaticFields(SimsaModule module) {
        this.module = module;
        boolean hasRooms = module.getClass().isAnnotationPresent(Rooms.class);
        for (Field field : KeptClass.of(module.getClass()).unmarked()) {
            int modifiers = field.getModifiers();
            // Without rooms, a checkpoint holds those that can be set.
            if (Modifier.isStatic(modifiers)
                    && !field.isSynthetic()
                    && (hasRooms || Modifier.isFinal(modifiers))
                    && !isConstant(field)) {
                watched.put(field, fingerprintOf(field));
            }
        }
    }

    private boolean isConstant(Field field) {
        return Modifier.isFinal(field.getModifiers())
                && (field.getType().isPrimitive() || field.getType() == String.class);
    }

    /** The name of one that has changed, if any has. */
    Optional<String> look() {
        if (changed.isEmpty() && !watched.isEmpty()) {
            changed = watched.entrySet().stream()
                    .filter(first -> fingerprintOf(first.getKey()) != first.getValue() || hasOwnSeed(first.getKey()))
                    .findFirst()
                    .map(field -> field.getKey().getName());
        }
        return changed;
    }

    /** Such a generator cannot be looked into, and is there to be drawn from. */
    private boolean hasOwnSeed(Field field) {
        Object value = ClassLayout.get(field, module);
        return value instanceof RoutedRandom routed
                ? routed.mode() == RoutedRandom.Mode.SEEDED
                : value != null && value.getClass() == Random.class;
    }

    private int fingerprintOf(Field field) {
        try {
            return fingerprintOf(ClassLayout.get(field, module), DEEPEST, new int[] {MOST_VALUES});
        } catch (RuntimeException changingMeanwhile) {
            return 1;
        }
    }

    /** It calls none of the module's code. */
    private int fingerprintOf(@Nullable Object value, int depth, int[] left) {
        if (value == null || depth == 0 || left[0]-- <= 0 || value instanceof Random) {
            return 0;
        }
        Class<?> type = value.getClass();
        boolean isJdks = ClassLayout.isJdks(type);
        if (isJdks
                && (value instanceof CharSequence
                        || value instanceof Number
                        || value instanceof Comparable<?>
                        || value instanceof AtomicBoolean)) {
            return value.toString().hashCode();
        }
        int[] sum = {
            isJdks && value instanceof Map<?, ?> map
                    ? map.size()
                    : isJdks && value instanceof Collection<?> all ? all.size() : System.identityHashCode(type)
        };
        partsOf(value, type, isJdks)
                .limit(Math.max(0, left[0]))
                .forEachOrdered(part -> sum[0] = 31 * sum[0] + fingerprintOf(part, depth - 1, left));
        return sum[0];
    }

    private Stream<?> partsOf(Object value, Class<?> type, boolean isJdks) {
        if (type.isArray()) {
            return IntStream.range(0, Array.getLength(value)).mapToObj(index -> Array.get(value, index));
        } else if (!isJdks) {
            return type.getClassLoader() != module.getClass().getClassLoader() || type.isHidden()
                    ? Stream.of(System.identityHashCode(value))
                    : Stream.of(type.getDeclaredFields())
                            .filter(field -> !Modifier.isStatic(field.getModifiers()) && field.trySetAccessible())
                            .map(field -> ClassLayout.get(field, value));
        } else if (value instanceof Map<?, ?> map) {
            return map.entrySet().stream().flatMap(entry -> Stream.of(entry.getKey(), entry.getValue()));
        }
        return value instanceof Collection<?> all
                ? all.stream()
                : value instanceof AtomicReference<?> holder ? Stream.ofNullable(holder.get()) : Stream.empty();
    }
}
