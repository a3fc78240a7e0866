package org.simsa.core.typed;

import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
            if (!MarkedMethods.marked(type, On.class).isEmpty()) {
                throw new AdminException("it has @On methods, which need 'implements TypedModule'.");
            }
        } catch (NoClassDefFoundError optionalLibrary) {
            // A module may have methods whose types are absent, as long as it never calls them.
        }
    }

    private static MessageHandlers read(Class<?> type) {
        Map<String, Handler> byType = new TreeMap<>();
        for (Method method : MarkedMethods.marked(type, On.class)) {
            MarkedMethods.requireBindable(On.class, method, "the sender");
            if (byType.put(method.getName(), new Handler(method, MarkedMethods.dataOf(method))) != null) {
                throw MarkedMethods.broken(
                        On.class,
                        method,
                        "has the name of another. The name is the message's type, so each needs its own.");
            }
        }
        boolean takesOthers = Stream.of(type.getMethods())
                .anyMatch(method -> method.getName().equals("onMessage")
                        && List.of(method.getParameterTypes()).equals(List.of(Client.class, Message.class))
                        && method.getDeclaringClass() != TypedModule.class);
        return new MessageHandlers(byType, takesOthers);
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
