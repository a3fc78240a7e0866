package org.simsa.core.state.types;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.core.state.bytes.StateException;
import org.simsa.core.state.bytes.StateShape;

/** How stored objects of one shape become objects of the class as it is now. Fields are matched by name. */
public final class ClassPlan {
    private final ClassLayout layout;

    /** For each stored field, the one that it goes into; null if that has been removed. */
    private final @Nullable Field[] targets;

    private final Widening[] widenings;
    private final List<Field> added;
    private final Object module;
    private @Nullable Constructor<?> constructor;
    private boolean initialisersRun;

    /** @param changes collects a sentence for each field that has been added or removed */
    ClassPlan(StateShape stored, Class<?> type, Object module, Collection<String> changes) {
        this.module = module;
        layout = layoutOf(type);
        targets = new Field[stored.fields().size()];
        widenings = new Widening[targets.length];
        added = new ArrayList<>(layout.fields());
        String owner = ClassLayout.shortName(type.getName()) + ".";
        for (int i = 0; i < targets.length; i++) {
            String name = stored.fields().get(i);
            int index = layout.shape().fields().indexOf(name);
            Field field = index < 0 ? null : layout.fields().get(index);
            String before = stored.types().get(i);
            widenings[i] = field == null
                    ? Widening.NONE
                    : Widening.between(before, field)
                            .orElseThrow(
                                    () -> new StateException("holds " + owner + name + ", whose type has changed from "
                                            + ClassLayout.shortName(before) + " to "
                                            + ClassLayout.shortName(
                                                    field.getGenericType().getTypeName()) + "."));

            if (field == null && !name.contains("$")) {
                changes.add(owner + name + " was removed, and its values are dropped");
            }
            targets[i] = field;
            added.remove(field);
        }
        initialisersRun = !type.isRecord() && (layout.hasTransient() || !added.isEmpty());
        String start =
                type.isRecord() ? "0, false or null" : "what its constructor gives it, or else as 0, false or null";
        added.stream()
                .filter(field -> !field.isSynthetic())
                .forEach(field -> changes.add(owner + field.getName() + " was added, and starts as " + start));
    }

    private static ClassLayout layoutOf(Class<?> type) {
        try {
            if (!Modifier.isAbstract(type.getModifiers())) {
                return ClassLayout.of(type);
            }
        } catch (StateException cannotBeCarried) {
            // As below.
        }
        throw new StateException("holds a " + type.getName() + ", which is now another kind of class.");
    }

    public boolean keeps(int index) {
        return index >= targets.length || targets[index] != null;
    }

    public Widening wideningOf(int index) {
        return widenings[index];
    }

    public int fieldCount() {
        return targets.length;
    }

    boolean isRecord() {
        return layout.type().isRecord();
    }

    /** The collection that it extends, if any. */
    @Nullable
    public JdkType container() {
        return layout.container() == null ? null : layout.containerType();
    }

    public void set(Object object, int index, @Nullable Object value) {
        Field field = targets[index];
        if (field != null) {
            ClassLayout.set(field, object, value);
        }
    }

    @Nullable
    public Object get(Object object, int index) {
        return ClassLayout.get(requireNonNull(targets[index]), object);
    }

    /** A record can only be made by its constructor. */
    public Object createRecord(@Nullable Object[] values) throws ReflectiveOperationException {
        List<Field> components = layout.fields();
        if (constructor == null) {
            constructor = layout.type()
                    .getDeclaredConstructor(
                            components.stream().map(Field::getType).toArray(Class<?>[]::new));
            constructor.setAccessible(true);
        }
        if (values.length > targets.length) {
            throw new StateException("holds a " + layout.type().getName() + ", which now extends another class.");
        }
        @Nullable Object[] arguments = new Object[components.size()];
        added.forEach(field -> arguments[components.indexOf(field)] = zeroOf(field.getType()));
        for (int i = 0; i < targets.length; i++) {
            if (targets[i] != null) {
                arguments[components.indexOf(targets[i])] = values[i];
            }
        }
        return constructor.newInstance(arguments);
    }

    /**
     * Makes an object without running its constructor, and gives the fields that are not stored their first values.
     *
     * @param setting what the collection that it extends is created with
     */
    public Object createEmpty(@Nullable Object setting) throws ReflectiveOperationException {
        Object object;
        if (Boolean.TRUE.equals(setting)) {
            object = bypassing(LinkedHashMap.class.getConstructor(int.class, float.class, boolean.class))
                    .newInstance(16, 0.75f, true);
        } else if (setting != null && !Boolean.FALSE.equals(setting)) {
            Class<?> parameter = setting instanceof Integer
                    ? int.class
                    : setting instanceof Class<?> ? Class.class : Comparator.class;
            object = bypassing(requireNonNull(layout.container()).getConstructor(parameter))
                    .newInstance(setting);
        } else {
            if (constructor == null) {
                constructor = bypassing(Objects.requireNonNullElse(layout.container(), Object.class)
                        .getConstructor());
            }
            object = constructor.newInstance();
        }
        if (initialisersRun) {
            initialiseUnstored(object);
        }
        return object;
    }

    /** The initialisers are part of the constructors, so one of those makes a second object to copy from. */
    private void initialiseUnstored(Object object) {
        Constructor<?> simplest = Stream.of(layout.type().getDeclaredConstructors())
                .min(Comparator.comparingInt(Constructor::getParameterCount))
                .orElseThrow();
        Object sample;
        try {
            simplest.setAccessible(true);
            sample = simplest.newInstance(
                    Stream.of(simplest.getParameterTypes()).map(this::blankOf).toArray());
        } catch (ReflectiveOperationException needsRealArguments) {
            initialisersRun = false;
            return;
        }
        List<@Nullable Field> stored = Arrays.asList(targets);
        for (Class<?> type = layout.type(); !ClassLayout.isJdks(type); type = type.getSuperclass()) {
            for (Field field : type.getDeclaredFields()) {
                if (!Modifier.isStatic(field.getModifiers()) && !stored.contains(field)) {
                    field.setAccessible(true);
                    Object value = ClassLayout.get(field, sample);
                    ClassLayout.set(field, object, value == sample ? object : value);
                }
            }
        }
    }

    private @Nullable Object blankOf(Class<?> type) {
        if (type == module.getClass()) {
            return module;
        }
        return type == String.class ? "" : zeroOf(type);
    }

    private static @Nullable Object zeroOf(Class<?> type) {
        return Array.get(Array.newInstance(type, 1), 0);
    }

    /** A constructor for this class that runs only a superclass's. Java's own serialization makes objects so. */
    private Constructor<?> bypassing(Constructor<?> ofSuperclass) throws ReflectiveOperationException {
        Constructor<?> made = layout.constructors().get(ofSuperclass);
        if (made == null) {
            Class<?> factory =
                    Class.forName("sun.reflect.ReflectionFactory", true, ClassLoader.getPlatformClassLoader());
            made = (Constructor<?>) factory.getMethod("newConstructorForSerialization", Class.class, Constructor.class)
                    .invoke(factory.getMethod("getReflectionFactory").invoke(null), layout.type(), ofSuperclass);
            layout.constructors().put(ofSuperclass, made);
        }
        return made;
    }
}
