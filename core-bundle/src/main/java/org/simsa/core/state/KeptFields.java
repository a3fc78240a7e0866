package org.simsa.core.state;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.guard.ForeignFailure;

/** Reads and sets the kept fields of one object of a module. For the thread that runs that object's callbacks. */
public final class KeptFields {
    /** The stored form, and whether some field holds a thing that it lacks. */
    public record Written(byte[] bytes, boolean incomplete) {}

    private static final String WAY_OUT = " To start that field afresh, rename it or remove its @Keep.";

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

    /** @param entries the server's own, with names in angle brackets */
    public Written write(Map<String, Object> entries) {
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
        GraphWriter writer = new GraphWriter(host, module.getClass(), initialValues, lastSize);
        byte[] bytes =
                writer.write(new StateShape(StateShape.Kind.ROOT, "", names, types, List.of()), values.toArray());
        lastSize = new StateSize(writer.objects(), bytes.length);
        return new Written(bytes, writer.hasRefused());
    }

    /**
     * Sets the fields, and returns the server's own entries.
     *
     * @param skipped stored fields that are to start afresh
     * @param changes collects a sentence for each field, also of other classes, that has been added or removed
     * @throws StateException naming the field that cannot be carried; the object must not be used then
     */
    public Map<String, Object> restore(StoredState state, Set<String> skipped, Collection<String> changes) {
        lastSize = state.size;
        Map<String, @Nullable Object> initial = new HashMap<>();
        fields.forEach(field -> initial.put(field.getName(), ClassLayout.get(field, module)));
        GraphBuilder builder = new GraphBuilder(state, host, module, initial::get, changes);
        state.fields().stream()
                .filter(name -> !initial.containsKey(name))
                .forEach(name -> changes.add("the kept field " + name + " was removed, and its value is dropped"));
        fields.stream()
                .filter(field -> !state.has(field.getName()))
                .forEach(field -> changes.add("the kept field " + field.getName() + " was added, and starts afresh"));
        List<Field> carried = fields.stream()
                .filter(field -> state.has(field.getName()) && !skipped.contains(field.getName()))
                .toList();
        reuseEmptyCollections(carried, state);
        for (Field field : carried) {
            Object stored = state.valueOf(field.getName());
            requireSameType(field, state.typeOf(field.getName()));
            inField(field, () -> ClassLayout.set(field, module, builder.objectOf(stored)));
        }
        for (Field field : carried) {
            if (state.valueOf(field.getName()) instanceof StateNode node) {
                inField(field, () -> builder.refill(node));
            }
        }
        builder.requireAllRefilled();
        Map<String, Object> entries = new HashMap<>();
        for (String name : state.root.shape.fields()) {
            if (name.startsWith("<")) {
                entries.put(name, requireNonNull(builder.objectOf(state.valueOf(name))));
            }
        }
        return entries;
    }

    /** Another initialiser may hold on to a field's first collection, as {@code comparing(scores::get)} does. */
    private void reuseEmptyCollections(List<Field> carried, StoredState state) {
        Set<Object> reused = Collections.newSetFromMap(new IdentityHashMap<>());
        for (Field field : carried) {
            Object first = ClassLayout.get(field, module);
            JdkType type = first == null ? null : JdkTypes.of(first.getClass());
            if (first != null
                    && type != null
                    && type.contents() != JdkType.Contents.NONE
                    && state.valueOf(field.getName()) instanceof StateNode node
                    && node.object == null
                    && node.shape.equals(type.shape())
                    && node.values.length >= type.head()
                    && Arrays.equals(type.parts().apply(first), Arrays.copyOf(node.values, type.head()))
                    && reused.add(first)) {
                node.object = first;
            }
        }
    }

    private static void requireSameType(Field field, String before) {
        if (!ClassLayout.isSameType(before, field)) {
            throw new StateException("the type of the kept field " + field.getName() + " has changed from "
                    + ClassLayout.shortName(before) + " to "
                    + ClassLayout.shortName(field.getGenericType().getTypeName()) + "." + WAY_OUT);
        }
    }

    private static void inField(Field field, Runnable step) {
        String start = "the kept field " + field.getName() + " ";
        try {
            step.run();
        } catch (StateException refusal) {
            throw new StateException(start + refusal.getMessage() + WAY_OUT);
        } catch (RuntimeException | StackOverflowError e) {
            // From the module's own hashCode or compareTo, or a value that no longer fits its array.
            throw new StateException(
                    start + "cannot be rebuilt: that " + ForeignFailure.of(e).predicate() + "." + WAY_OUT);
        }
    }
}
