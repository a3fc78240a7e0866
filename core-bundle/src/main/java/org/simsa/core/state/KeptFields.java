package org.simsa.core.state;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.core.state.bytes.StateBuffer;
import org.simsa.core.state.bytes.StateBytes;
import org.simsa.core.state.bytes.StateException;
import org.simsa.core.state.bytes.StateOutput;
import org.simsa.core.state.bytes.StateShape;
import org.simsa.core.state.types.ClassLayout;
import org.simsa.core.state.types.JdkType;
import org.simsa.core.state.types.JdkTypes;
import org.simsa.core.state.types.JdkValues;
import org.simsa.core.state.types.KeptClass;
import org.simsa.spi.guard.Copying;
import org.simsa.spi.guard.HeapWatch;

/** Reads and sets the kept fields of one object of a module. For the thread that runs that object's callbacks. */
public final class KeptFields {
    /** The stored form, and whether some field holds a thing that it lacks. */
    public record Written(StateBytes bytes, boolean incomplete) {}

    private final Object module;
    private final List<Field> fields;
    private final StateHost host;

    /** The collections that cannot be made from stored parts, but that a new version's initialiser makes again. */
    private final Map<Object, String> initialValues;

    private StateSize lastSize = StateSize.UNKNOWN;

    /** Call it straight after the constructor. */
    public KeptFields(Object module, StateHost host) {
        this.module = module;
        this.fields = KeptClass.of(module.getClass()).kept();
        this.host = host;
        Map<Object, String> found = new IdentityHashMap<>(0);
        for (Field field : fields) {
            Object value = ClassLayout.get(field, module);
            if (value != null && needsItsInitialiser(value)) {
                found.put(value, field.getName());
            }
        }
        initialValues = found.isEmpty() ? Collections.emptyMap() : found;
    }

    private KeptFields(KeptFields kept, List<Field> fields, StateHost host) {
        this.module = kept.module;
        this.initialValues = kept.initialValues;
        this.fields = fields;
        this.host = host;
    }

    /** The same for these fields of the object, whether they are kept or not. */
    public KeptFields with(List<Field> others, StateHost othersHost) {
        return new KeptFields(this, others, othersHost);
    }

    private static boolean needsItsInitialiser(Object value) {
        Class<?> type = value.getClass();
        if (type.isAnonymousClass()) {
            return (value instanceof Map<?, ?> || value instanceof Collection<?>)
                    && JdkTypes.of(type.getSuperclass()) != null
                    && Stream.of(type.getDeclaredFields())
                            .allMatch(field -> field.isSynthetic() || Modifier.isStatic(field.getModifiers()));
        }
        JdkType jdk = JdkTypes.of(type);
        return jdk != null
                && jdk.head() == 1
                && jdk.parts().apply(value)[0] instanceof Comparator<?> order
                && isCode(order);
    }

    private static boolean isCode(Comparator<?> order) {
        Class<?> type = order.getClass();
        if (JdkTypes.of(type) != null) {
            return isCode(order.reversed());
        }
        return !(order instanceof Enum<?>)
                && (type.isHidden()
                        || type.isAnonymousClass()
                        || (ClassLayout.isJdks(type) && !JdkValues.carries(type)));
    }

    public boolean isEmpty() {
        return fields.isEmpty();
    }

    /** Notes the fields as they are, with all that they hold. */
    public Checkpoint checkpoint() {
        return new Checkpoint(module, fields);
    }

    /**
     * The result is the caller's to close.
     *
     * @param entries the server's own, with names in angle brackets
     * @param limit the most bytes
     * @throws StateException if they are more, or the heap has no room for the work
     */
    public Written write(Map<String, Object> entries, int limit) {
        List<String> names = new ArrayList<>();
        List<String> types = new ArrayList<>();
        List<@Nullable Object> values = new ArrayList<>();
        for (Field field : fields) {
            names.add(field.getName());
            types.add(field.getGenericType().getTypeName());
            values.add(ClassLayout.get(field, module));
        }
        new TreeMap<>(entries).forEach((name, value) -> {
            names.add(name);
            types.add("");
            values.add(value);
        });
        try (Copying copying = new Copying(HeapWatch.BRIEFLY)) {
            StateShape root = new StateShape(StateShape.Kind.ROOT, "", names, types, List.of());
            return write(root, values.toArray(), limit, copying);
        } catch (Copying.NoRoom | OutOfMemoryError full) {
            lastSize = StateSize.UNKNOWN;
            throw StateException.noRoom("to write its kept fields", true);
        }
    }

    private Written write(StateShape root, @Nullable Object[] values, int limit, Copying copying) {
        GraphWriter writer = new GraphWriter(host, module.getClass(), initialValues, lastSize.objects(), copying);
        for (boolean first = true; ; first = false) {
            try (StateBuffer buffer = new StateBuffer(lastSize.bytes(), limit)) {
                writer.write(root, values, new StateOutput(buffer));
                if (!first || !writer.connectViews()) {
                    StateBytes bytes = buffer.finish();
                    lastSize = new StateSize(writer.objects(), bytes.size());
                    return new Written(bytes, writer.hasRefused());
                }
            }
        }
    }

    /**
     * Checks what does not depend on the values, and so is the same for each room.
     *
     * @throws StateException naming a field whose type has changed
     */
    public void requireSameTypes(StoredState state) {
        fields.stream()
                .filter(field -> state.has(field.getName()))
                .forEach(field -> FieldRestorer.wideningOf(field, state));
    }

    /**
     * Sets the fields, and returns the server's own entries.
     *
     * @param changes collects a sentence for each field, also of other classes, that has been added, removed or lost
     * @throws StateException naming the field that cannot be carried; the object must not be used then
     */
    public Map<String, Object> restore(StoredState state, StateOrigin origin, Collection<String> changes) {
        lastSize = state.size();
        // A swap must leave room to serve in. With no old version beside it, the state may take what it took before.
        try (Copying copying = new Copying(origin == StateOrigin.SWAP ? HeapWatch.SPARING : HeapWatch.BRIEFLY)) {
            return new FieldRestorer(module, state, origin, host, changes, copying).restore(fields);
        } catch (Copying.NoRoom | OutOfMemoryError full) {
            throw StateException.noRoom(
                    origin == StateOrigin.SWAP
                            ? "for a second copy of its kept fields, which a swap needs and a restart does not"
                            : "for its kept fields");
        }
    }
}
