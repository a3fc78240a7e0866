package org.simsa.core.state;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.ConcurrentModificationException;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.core.state.bytes.StateException;
import org.simsa.core.state.types.ChangeableValues;
import org.simsa.core.state.types.ClassLayout;
import org.simsa.core.state.types.JdkType;
import org.simsa.core.state.types.JdkTypes;

/**
 * Notes what some kept fields hold, so that it can be put back. Unlike the stored form it makes no new objects: a timer
 * or an unmarked field that refers to a kept object still refers to the right one afterwards.
 */
public final class Checkpoint {
    /** How the objects of a class can change. */
    private enum Kind {
        /** It never does, or is not the module's. */
        FIXED,
        ARRAY,
        OWN_CLASS,
        CONTAINER,
        /** It never does, but what it holds may. */
        HOLDER,
        /** It is a part of a collection, such as a {@code subList}. */
        VIEW,
        VALUE
    }

    private static final ClassValue<Kind> KINDS = new ClassValue<>() {
        @Override
        protected Kind computeValue(Class<?> type) {
            return kindOf(type);
        }
    };

    private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>(64));
    private final Queue<Object> toVisit = new ArrayDeque<>();
    private final List<Runnable> values = new ArrayList<>();
    private final List<Runnable> views = new ArrayList<>(0);
    private final List<Runnable> containers = new ArrayList<>();

    Checkpoint(Object module, List<Field> fields) {
        seen.add(module);
        noteFields(module, fields);
        for (Object next = toVisit.poll(); next != null; next = toVisit.poll()) {
            visit(next);
        }
    }

    public void restore() {
        // Fields come first, since hash codes and orders depend on them.
        values.forEach(Runnable::run);
        // A change that came through a view must go back through it, or the view would be stale.
        views.forEach(Runnable::run);
        for (int i = containers.size() - 1; i >= 0; i--) {
            containers.get(i).run();
        }
        // The add and put of a collection of the module's own may have counted.
        values.forEach(Runnable::run);
    }

    private static Kind kindOf(Class<?> type) {
        JdkType jdk = JdkTypes.of(type);
        if (type.isArray()) {
            return Kind.ARRAY;
        } else if (Client.class.isAssignableFrom(type) || Enum.class.isAssignableFrom(type)) {
            return Kind.FIXED;
        } else if (ChangeableValues.includes(type)) {
            return Kind.VALUE;
        } else if (jdk != null && jdk.contents() != JdkType.Contents.NONE) {
            return Kind.CONTAINER;
        } else if (jdk != null) {
            boolean holds = Stream.of(Collection.class, Map.class, Map.Entry.class, Optional.class)
                    .anyMatch(holder -> holder.isAssignableFrom(type));
            return holds ? Kind.HOLDER : Kind.FIXED;
        }
        boolean isCollection = Collection.class.isAssignableFrom(type) || Map.class.isAssignableFrom(type);
        if (ClassLayout.isJdks(type)) {
            return isCollection ? Kind.VIEW : Kind.FIXED;
        }
        try {
            ClassLayout.of(type);
            return Kind.OWN_CLASS;
        } catch (StateException notCarried) {
            return isCollection ? Kind.CONTAINER : Kind.FIXED;
        }
    }

    private void reach(@Nullable Object value) {
        boolean common = value == null || value instanceof String || value instanceof Integer;
        if (!common && KINDS.get(requireNonNull(value).getClass()) != Kind.FIXED && seen.add(value)) {
            toVisit.add(value);
        }
    }

    private void reachAll(@Nullable Object[] all) {
        for (Object value : all) {
            reach(value);
        }
    }

    private void visit(Object object) {
        switch (KINDS.get(object.getClass())) {
            case ARRAY -> noteArray(object);
            case OWN_CLASS -> {
                ClassLayout layout = ClassLayout.of(object.getClass());
                noteFields(object, layout.fields());
                if (layout.container() != null) {
                    noteContents(object, containers);
                }
            }
            case CONTAINER -> noteContents(object, containers);
            case HOLDER -> {
                JdkType type = requireNonNull(JdkTypes.of(object.getClass()));
                reachAll(type.hasElements() ? contentsOf(object) : type.parts().apply(object));
            }
            case VIEW -> noteView(object);
            default -> {
                values.add(ChangeableValues.remember(object));
                if (object instanceof Map.Entry<?, ?> entry) {
                    reach(entry.getKey());
                    reach(entry.getValue());
                }
            }
        }
    }

    private void noteFields(Object object, List<Field> fields) {
        @Nullable Object[] before = new Object[fields.size()];
        for (int i = 0; i < before.length; i++) {
            before[i] = ClassLayout.get(fields.get(i), object);
            reach(before[i]);
        }
        if (!(object instanceof Record)) {
            values.add(() -> {
                for (int i = 0; i < before.length; i++) {
                    if (!Modifier.isFinal(fields.get(i).getModifiers())) {
                        ClassLayout.set(fields.get(i), object, before[i]);
                    }
                }
            });
        }
    }

    private void noteArray(Object array) {
        int length = Array.getLength(array);
        Object before = Array.newInstance(array.getClass().getComponentType(), length);
        System.arraycopy(array, 0, before, 0, length);
        values.add(() -> System.arraycopy(before, 0, array, 0, length));
        if (before instanceof Object[] elements) {
            reachAll(elements);
        }
    }

    private void noteView(Object view) {
        List<Runnable> undoing = new ArrayList<>(1);
        try {
            noteContents(view, undoing);
        } catch (ConcurrentModificationException stale) {
            return;
        }
        views.add(() -> {
            try {
                undoing.forEach(Runnable::run);
            } catch (ConcurrentModificationException | UnsupportedOperationException notThroughTheView) {
                // What it shows is put back by itself if that is kept.
            }
        });
    }

    private void noteContents(Object container, List<Runnable> undoings) {
        @Nullable Object[] before = contentsOf(container);
        reachAll(before);
        undoings.add(() -> putBack(container, before));
    }

    /** A map's are its keys and values in turn. */
    private static @Nullable Object[] contentsOf(Object container) {
        if (container instanceof Map<?, ?> map) {
            List<@Nullable Object> parts = new ArrayList<>(2 * map.size());
            map.forEach((key, value) -> {
                parts.add(key);
                parts.add(value);
            });
            return parts.toArray();
        }
        return container instanceof Collection<?> elements
                ? elements.toArray()
                : JdkType.elementsOf(container).toArray();
    }

    private static void putBack(Object container, @Nullable Object[] before) {
        @Nullable Object[] now = contentsOf(container);
        Iterator<@Nullable Object> parts = Arrays.asList(before).iterator();
        if (container instanceof List<?> list && now.length == before.length) {
            if (!areSame(now, before)) {
                JdkType.overwrite(list, parts::next);
            }
        } else if (!areSame(now, before) || !findsItsKeys(container)) {
            JdkType.fill(container, parts::next, before.length);
        }
    }

    @SuppressWarnings("ReferenceEquality") // An equal object may yet differ in what equals does not look at.
    private static boolean areSame(@Nullable Object[] one, @Nullable Object[] other) {
        return one.length == other.length && IntStream.range(0, one.length).allMatch(i -> one[i] == other[i]);
    }

    /** A key may have been taken out, changed, and put in again under its new hash code. */
    private static boolean findsItsKeys(Object container) {
        Object keys = container instanceof Map<?, ?> map ? map.keySet() : container;
        return !(keys instanceof Set<?> set) || set.containsAll(new ArrayList<>(set));
    }
}
