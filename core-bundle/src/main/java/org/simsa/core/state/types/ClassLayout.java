package org.simsa.core.state.types;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.api.ModuleConnection;
import org.simsa.api.Scheduled;
import org.simsa.core.state.bytes.StateException;
import org.simsa.core.state.bytes.StateShape;

/**
 * The fields of one of a module's classes, its superclasses' included.
 *
 * @param container the JDK's collection that it extends, if any
 * @param constructors those that {@link ClassPlan} has made, each of which costs a class
 * @param hasTransient whether some fields are left out, and so need their initialisers
 */
public record ClassLayout(
        Class<?> type,
        StateShape shape,
        List<Field> fields,
        @Nullable Class<?> container,
        boolean hasTransient,
        Map<Constructor<?>, Constructor<?>> constructors) {
    private static final Object[] NO_PARTS = {};

    private static final ClassValue<ClassLayout> KNOWN = new ClassValue<>() {
        @Override
        protected ClassLayout computeValue(Class<?> type) {
            return read(type);
        }
    };

    /** @throws StateException with what the class is, if its objects cannot be carried */
    public static ClassLayout of(Class<?> type) {
        return KNOWN.get(type);
    }

    public static Class<?> load(String name, @Nullable ClassLoader loader) {
        try {
            return Class.forName(name, false, loader);
        } catch (ClassNotFoundException | LinkageError e) {
            throw new StateException("holds a " + name + ", and the new version has no such class.");
        }
    }

    public static boolean isJdks(Class<?> type) {
        return type.getModule().isNamed();
    }

    private static ClassLayout read(Class<?> type) {
        requireCarriable(type);
        List<Field> fields = new ArrayList<>();
        List<String> names = new ArrayList<>();
        boolean hasTransient = false;
        Class<?> owner = type;
        for (; !isJdks(owner); owner = owner.getSuperclass()) {
            for (Field field : owner.getDeclaredFields()) {
                if (!Modifier.isStatic(field.getModifiers())) {
                    hasTransient |= Modifier.isTransient(field.getModifiers());
                    addUnlessTransient(field, fields, names);
                }
            }
        }
        List<String> types = fields.stream()
                .map(field -> field.getGenericType().getTypeName())
                .toList();
        StateShape shape = new StateShape(StateShape.Kind.OBJECT, type.getName(), names, types, supertypesOf(type));
        return new ClassLayout(
                type, shape, fields, containerOrNull(type, owner), hasTransient, new ConcurrentHashMap<>());
    }

    private static void addUnlessTransient(Field field, List<Field> fields, List<String> names) {
        if (!Modifier.isTransient(field.getModifiers())) {
            field.setAccessible(true);
            fields.add(field);
            String name = field.getName();
            while (names.contains(name)) {
                name = "super." + name;
            }
            names.add(name);
        }
    }

    private static void requireCarriable(Class<?> type) {
        if (type.isHidden() || type.isSynthetic() || Proxy.isProxyClass(type)) {
            throw new StateException("a lambda");
        }
        if (type.isAnonymousClass()) {
            // Its name is only a number, which an edit may give to another class.
            throw new StateException("an object of an anonymous class");
        }
        if (Scheduled.class.isAssignableFrom(type) || ModuleConnection.class.isAssignableFrom(type)) {
            throw new StateException("a timer or a connection, which ends with its version");
        }
        if (isJdks(type) || AutoCloseable.class.isAssignableFrom(type) || isHosts(type)) {
            throw new StateException("a " + type.getName());
        }
    }

    /** The JDK's part of an object can be carried only if it is a known collection, or holds nothing. */
    private static @Nullable Class<?> containerOrNull(Class<?> type, Class<?> jdkBase) {
        JdkType known = JdkTypes.of(jdkBase);
        if (known != null && known.contents() != JdkType.Contents.NONE) {
            return jdkBase;
        }
        if (List.of(Object.class, Record.class, Number.class).contains(jdkBase)
                || jdkBase.getName().matches("java\\.util\\.Abstract[A-Za-z]+")) {
            return null;
        }
        throw new StateException("a " + type.getName() + ", which extends " + jdkBase.getName());
    }

    public static List<String> supertypesOf(Class<?> type) {
        return Stream.concat(Stream.ofNullable(type.getSuperclass()), Stream.of(type.getInterfaces()))
                .filter(parent -> !isJdks(parent))
                .flatMap(parent -> Stream.concat(Stream.of(parent.getName()), supertypesOf(parent).stream()))
                .distinct()
                .toList();
    }

    /** The fields' values, followed by what the collection that it extends is created with. */
    @Nullable
    public Object[] valuesOf(Object object) {
        @Nullable
        Object[] parts = container == null ? NO_PARTS : containerType().parts().apply(object);
        @Nullable Object[] values = new Object[fields.size() + parts.length];
        for (int i = 0; i < fields.size(); i++) {
            values[i] = get(fields.get(i), object);
        }
        System.arraycopy(parts, 0, values, fields.size(), parts.length);
        return values;
    }

    JdkType containerType() {
        return requireNonNull(JdkTypes.of(requireNonNull(container)));
    }

    public static @Nullable Object get(Field field, Object object) {
        try {
            return field.get(object);
        } catch (IllegalAccessException e) {
            throw new IllegalStateException("The field was made accessible", e);
        }
    }

    public static void set(Field field, Object object, @Nullable Object value) {
        try {
            field.set(object, value);
        } catch (IllegalAccessException | IllegalArgumentException e) {
            throw new StateException(
                    "holds a " + (value == null ? "null" : value.getClass().getName()) + " that no longer fits "
                            + field.getDeclaringClass().getSimpleName() + "." + field.getName() + ".");
        }
    }

    /** Without packages, as people write it. */
    public static String shortName(String type) {
        return type.replaceAll("\\b[a-z]\\w*\\.", "").replace('$', '.');
    }

    /** Whether it is one of the host's own, such as a timer or a connection. Lambdas are named after their class. */
    static boolean isHosts(Class<?> type) {
        return type.getName()
                .matches("org\\.simsa\\.core\\.(checks|delivery|events|hosting|rooms|storage|versions)\\..*");
    }
}
