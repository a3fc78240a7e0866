package org.simsa.core.events;

import java.lang.invoke.MethodType;
import java.lang.invoke.SerializedLambda;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.api.ModuleConnection;
import org.simsa.core.state.bytes.StateException;
import org.simsa.core.state.types.ClassLayout;
import org.simsa.core.typed.MarkedMethods;

/**
 * Turns a timer or a connection into values that the stored form can hold, and back. A lambda becomes the name of its
 * method with what it has captured, which only the weaver's serializable lambdas give away; an object of an anonymous
 * class, the values of its fields.
 */
final class SavedCallback {
    private SavedCallback() {}

    /** Without the callback itself, it still says that the timer runs or the connection is open. */
    static List<Object> of(AwaitedCallback awaited, boolean withCallback) {
        List<Object> origin = awaited.origin instanceof AwaitedCallback.Timing timing
                ? List.of(timing.set(), timing.delay(), timing.period())
                : awaited.origin instanceof Callee callee
                        ? List.of(callee.module(), callee.clientName(), callee.room())
                        : List.of();
        return withCallback ? List.of(origin, partsOf(awaited.callback)) : List.of(origin);
    }

    private static Object partsOf(Object callback) {
        if (callback.getClass().isAnonymousClass() && callback.getClass().getSuperclass() == Object.class) {
            return List.of(
                    callback.getClass().getName(),
                    fieldsOf(callback.getClass()).stream()
                            .map(field -> ClassLayout.get(field, callback))
                            .toArray());
        }
        if (!callback.getClass().isHidden()) {
            return callback;
        }
        try {
            Method describe = callback.getClass().getDeclaredMethod("writeReplace");
            describe.setAccessible(true);
            SerializedLambda lambda = (SerializedLambda) describe.invoke(callback);
            return List.of(
                    lambda.getImplClass().replace('/', '.'),
                    lambda.getImplMethodName() + lambda.getImplMethodSignature(),
                    IntStream.range(0, lambda.getCapturedArgCount())
                            .mapToObj(lambda::getCapturedArg)
                            .toArray());
        } catch (ReflectiveOperationException | InaccessibleObjectException notWoven) {
            return callback;
        }
    }

    /**
     * @param fromStart what {@code onStart} has made under the same number, which is used if the callback was not saved
     * @throws StateException if the code no longer has the lambda
     */
    @SuppressWarnings("unchecked")
    static Optional<AwaitedCallback> restore(List<?> saved, @Nullable AwaitedCallback fromStart, ClassLoader code) {
        List<?> origin = (List<?>) saved.get(0);
        if (origin.isEmpty()) {
            return Optional.empty();
        }
        boolean isTimer = origin.get(0) instanceof Instant;
        Optional<Object> callback = saved.size() == 1
                ? Optional.ofNullable(fromStart).map(same -> same.callback)
                : Optional.of(callbackOf(saved.get(1), isTimer, code));
        return callback.map(found -> new AwaitedCallback(
                found,
                isTimer
                        ? new AwaitedCallback.Timing(
                                (Instant) origin.get(0), (Duration) origin.get(1), (Duration) origin.get(2))
                        : new Callee(
                                (String) origin.get(0), (String) origin.get(1), (Optional<String>) origin.get(2))));
    }

    private static Object callbackOf(Object saved, boolean isTimer, ClassLoader code) {
        if (!(saved instanceof List<?> parts)) {
            return saved;
        }
        return parts.get(1) instanceof Object[] values
                ? anonymousOf(ClassLayout.load((String) parts.get(0), code), values)
                : lambdaOf(parts, isTimer, code);
    }

    private static List<Field> fieldsOf(Class<?> type) {
        return Stream.of(type.getDeclaredFields())
                .filter(field -> !Modifier.isStatic(field.getModifiers()) && field.trySetAccessible())
                .sorted(Comparator.comparing(Field::getName))
                .toList();
    }

    /** Its constructor takes what it has captured, for which any values of the right types do until the fields are set. */
    private static Object anonymousOf(Class<?> type, Object[] values) {
        List<Field> fields = fieldsOf(type);
        try {
            Constructor<?> constructor = type.getDeclaredConstructors()[0];
            constructor.setAccessible(true);
            Object made = constructor.newInstance(Stream.of(constructor.getParameterTypes())
                    .map(wanted -> IntStream.range(0, fields.size())
                            .filter(i -> fields.get(i).getType() == wanted)
                            .mapToObj(i -> Optional.ofNullable(values[i]))
                            .findFirst()
                            .flatMap(value -> value)
                            .orElse(null))
                    .toArray());
            for (int i = 0; i < fields.size(); i++) {
                ClassLayout.set(fields.get(i), made, values[i]);
            }
            return made;
        } catch (ReflectiveOperationException | RuntimeException changed) {
            throw new StateException("a timer or a connection was waiting to run an object of " + type.getName()
                    + ", which has changed.");
        }
    }

    private static Object lambdaOf(List<?> parts, boolean isTimer, ClassLoader code) {
        Class<?> owner = ClassLayout.load((String) parts.get(0), code);
        Method method = Stream.concat(Stream.of(owner.getDeclaredMethods()), Stream.of(owner.getMethods()))
                .filter(each -> parts.get(1).equals(signatureOf(each)) && each.trySetAccessible())
                .findFirst()
                .orElseThrow(() -> new StateException("a timer or a connection was waiting to run " + parts.get(1)
                        + " in " + owner.getName() + ", which the code no longer has."));
        Object[] captured = (Object[]) parts.get(2);
        if (isTimer) {
            return (Runnable) () -> invoke(method, captured);
        }
        return (ModuleConnection.Listener) message -> {
            Object[] values = Arrays.copyOf(captured, captured.length + 1);
            values[captured.length] = message;
            invoke(method, values);
        };
    }

    private static String signatureOf(Method method) {
        return method.getName()
                + MethodType.methodType(method.getReturnType(), method.getParameterTypes())
                        .toMethodDescriptorString();
    }

    private static void invoke(Method method, Object[] values) {
        if (Modifier.isStatic(method.getModifiers())) {
            MarkedMethods.invoke(method, method, values);
        } else {
            MarkedMethods.invoke(method, values[0], Arrays.copyOfRange(values, 1, values.length));
        }
    }
}
