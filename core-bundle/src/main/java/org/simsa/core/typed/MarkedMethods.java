package org.simsa.core.typed;

import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletionStage;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Admit;
import org.simsa.api.Alarm;
import org.simsa.api.Client;
import org.simsa.api.View;
import org.simsa.core.state.types.KeptClass;
import org.simsa.spi.AdminException;

/**
 * The {@link Admit}, {@link View} and {@link Alarm} methods of a module's class.
 *
 * @param alarms by name, sorted
 */
public record MarkedMethods(Optional<Method> admit, List<Method> views, Map<String, Method> alarms) {
    private static final ClassValue<MarkedMethods> KNOWN = new ClassValue<>() {
        @Override
        protected MarkedMethods computeValue(Class<?> type) {
            try {
                return new MarkedMethods(admitOf(type), viewsOf(type), alarmsOf(type));
            } catch (NoClassDefFoundError optionalLibrary) {
                // A module may have methods whose types are absent, as long as it never calls them.
                return new MarkedMethods(Optional.empty(), List.of(), Map.of());
            }
        }
    };

    /** @throws AdminException with the line and the rule, if a marked method breaks one */
    public static MarkedMethods of(Class<?> type) {
        return KNOWN.get(type);
    }

    private static Optional<Method> admitOf(Class<?> type) {
        List<Method> methods = marked(type, Admit.class);
        if (methods.size() > 1) {
            throw broken(
                    Admit.class,
                    methods.get(1),
                    "is not the only one. A module has one, and "
                            + methods.get(0).getName() + " is marked too.");
        }
        for (Method method : methods) {
            requireBindable(Admit.class, method, "the client");
            if (method.getReturnType() != void.class) {
                throw broken(Admit.class, method, "must return void. To refuse a client, throw.");
            }
        }
        return methods.stream().findFirst();
    }

    private static List<Method> viewsOf(Class<?> type) {
        List<Method> methods = marked(type, View.class);
        for (Method method : methods) {
            if (!List.of(method.getParameterTypes()).equals(List.of(Client.class))) {
                throw broken(View.class, method, "must take one parameter, the Client whose view it is.");
            }
            if (method.getReturnType() == void.class
                    || CompletionStage.class.isAssignableFrom(method.getReturnType())) {
                throw broken(View.class, method, "must return what that client may see.");
            }
            if (KeptClass.of(type).shared().stream()
                    .anyMatch(field -> field.getName().equals(method.getName()))) {
                throw broken(
                        View.class,
                        method,
                        "has the name of a @Shared field. Both are members of the state, so rename one.");
            }
        }
        return methods;
    }

    private static Map<String, Method> alarmsOf(Class<?> type) {
        Map<String, Method> byName = new TreeMap<>();
        for (Method method : marked(type, Alarm.class)) {
            if (method.getParameterCount() > 0) {
                throw broken(Alarm.class, method, "must take no parameters. Keep what it needs in a @Keep field.");
            }
            byName.put(method.getName(), method);
        }
        return byName;
    }

    /** By name, and ready to be called. One that overrides another is listed once. */
    static List<Method> marked(Class<?> type, Class<? extends Annotation> mark) {
        Stream<Method> declared = Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass)
                .flatMap(owner -> Stream.of(owner.getDeclaredMethods()));
        Map<String, Method> bySignature = new TreeMap<>();
        Stream.concat(declared, Stream.of(type.getMethods()))
                .filter(method -> method.isAnnotationPresent(mark) && !method.isBridge())
                .forEach(method ->
                        bySignature.putIfAbsent(method.getName() + " " + List.of(method.getParameterTypes()), method));
        for (Method method : bySignature.values()) {
            if (Modifier.isStatic(method.getModifiers())) {
                throw broken(mark, method, "must not be static.");
            }
            method.setAccessible(true);
        }
        return List.copyOf(bySignature.values());
    }

    /** The type of its second parameter, if it has one. */
    static @Nullable Type dataOf(Method method) {
        return method.getParameterCount() == 2 ? method.getGenericParameterTypes()[1] : null;
    }

    /** @param first what its first parameter is */
    static void requireBindable(Class<? extends Annotation> mark, Method method, String first) {
        Type[] parameters = method.getGenericParameterTypes();
        if (parameters.length == 0 || parameters.length > 2 || parameters[0] != Client.class) {
            throw broken(
                    mark,
                    method,
                    "must take " + first
                            + ", a Client, and at most one more parameter. For several values, take a record.");
        }
        Optional.ofNullable(dataOf(method))
                .flatMap(data -> BoundTypes.unsupportedIn(data, new HashSet<>()))
                .ifPresent(unsupported -> {
                    throw broken(
                            mark,
                            method,
                            "takes a " + unsupported.getTypeName() + ", which no JSON binds to. Use numbers, booleans,"
                                    + " strings, enums, records, and a List, Set, array, Optional or Map with String keys of those.");
                });
    }

    /** The line comes last, so that the sentence is the same wherever the class was compiled. */
    static AdminException broken(Class<? extends Annotation> mark, Method method, String rule) {
        String place = SourceLines.of(method);
        return new AdminException("the @" + mark.getSimpleName() + " method " + method.getName() + " " + rule
                + (place.isEmpty() ? "" : " It is" + place + "."));
    }

    /** Throws what the method throws, checked or not. */
    public static @Nullable Object invoke(Method method, Object module, @Nullable Object... arguments) {
        try {
            return method.invoke(module, arguments);
        } catch (ReflectiveOperationException e) {
            throw MarkedMethods.<RuntimeException>unchecked(Objects.requireNonNullElse(e.getCause(), e));
        }
    }

    @SuppressWarnings("unchecked") // Whoever calls a module's code catches everything.
    private static <T extends Throwable> T unchecked(Throwable thrown) throws T {
        throw (T) thrown;
    }
}
