package org.simsa.core.typed;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.On;
import org.simsa.api.TypedModule;
import org.simsa.spi.AdminException;

/**
 * The {@link On} methods of a module's class.
 *
 * @param byType sorted
 * @param takesOthers whether the class has an {@code onMessage} of its own
 */
public record MessageHandlers(Map<String, Handler> byType, boolean takesOthers) {
    /** @param data the type of its second parameter, if it has one */
    record Handler(Method method, @Nullable Type data) {}

    private static final ClassValue<MessageHandlers> KNOWN = new ClassValue<>() {
        @Override
        protected MessageHandlers computeValue(Class<?> type) {
            return read(type);
        }
    };

    /** @throws AdminException with the rule, if a marked method cannot be a handler */
    public static MessageHandlers of(Class<?> type) {
        return KNOWN.get(type);
    }

    /** Says what is wrong with a module that has {@link On} methods and no way to call them. */
    public static void requireNone(Class<?> type) {
        try {
            if (marked(type).findAny().isPresent()) {
                throw new AdminException("it has @On methods, which need 'implements TypedModule'.");
            }
        } catch (NoClassDefFoundError optionalLibrary) {
            // A module may have methods whose types are absent, as long as it never calls them.
        }
    }

    private static MessageHandlers read(Class<?> type) {
        Map<String, Handler> byType = new TreeMap<>();
        marked(type).forEach(method -> {
            Handler earlier = byType.putIfAbsent(method.getName(), handlerOf(method));
            if (earlier != null && !Arrays.equals(earlier.method().getParameterTypes(), method.getParameterTypes())) {
                throw broken(method, "has the name of another. The name is the message's type, so each needs its own.");
            }
        });
        boolean takesOthers = Stream.of(type.getMethods())
                .anyMatch(method -> method.getName().equals("onMessage")
                        && List.of(method.getParameterTypes()).equals(List.of(Client.class, Message.class))
                        && method.getDeclaringClass() != TypedModule.class);
        return new MessageHandlers(byType, takesOthers);
    }

    /** A subclass's come first. */
    private static Stream<Method> marked(Class<?> type) {
        Stream<Method> declared = Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass)
                .flatMap(owner -> Stream.of(owner.getDeclaredMethods()));
        return Stream.concat(declared, Stream.of(type.getMethods()))
                .filter(method -> method.isAnnotationPresent(On.class) && !method.isBridge());
    }

    private static Handler handlerOf(Method method) {
        Type[] parameters = method.getGenericParameterTypes();
        if (parameters.length == 0 || parameters.length > 2 || parameters[0] != Client.class) {
            throw broken(
                    method,
                    "must take the sender, a Client, and at most one more parameter. For several values, take a record.");
        }
        if (Modifier.isStatic(method.getModifiers())) {
            throw broken(method, "must not be static.");
        }
        Type data = parameters.length == 2 ? parameters[1] : null;
        Optional<Type> unsupported = data == null ? Optional.empty() : BoundTypes.unsupportedIn(data, new HashSet<>());
        if (unsupported.isPresent()) {
            throw broken(
                    method,
                    "takes a " + unsupported.get().getTypeName() + ", which no JSON binds to. Use numbers, booleans,"
                            + " strings, enums, records, and a List, Set, array, Optional or Map with String keys of those.");
        }
        method.setAccessible(true);
        return new Handler(method, data);
    }

    private static AdminException broken(Method method, String rule) {
        return new AdminException("the @On method " + method.getName() + " " + rule);
    }

    /** For tools: each type with its parameter, such as {@code step: "int"}. */
    Map<String, Object> describe() {
        Map<String, Object> types = new LinkedHashMap<>();
        byType.forEach((name, handler) -> types.put(name, handler.data() == null ? "" : describe(handler.data())));
        return types;
    }

    private static String describe(Type type) {
        if (type instanceof Class<?> plain && plain.isRecord()) {
            return Stream.of(plain.getRecordComponents())
                    .map(part -> part.getName() + ": " + withoutPackages(part.getGenericType()))
                    .collect(Collectors.joining(", ", "{", "}"));
        }
        return withoutPackages(type);
    }

    private static String withoutPackages(Type type) {
        return type.getTypeName().replaceAll("[\\w.$]*[.$]", "");
    }
}
