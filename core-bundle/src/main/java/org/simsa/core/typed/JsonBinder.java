package org.simsa.core.typed;

import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.guard.ForeignFailure;

/** Makes a handler's argument of a JSON tree. The declared type alone decides which classes are made. */
final class JsonBinder {
    private static final int LONGEST_NUMBER = 1000;

    private static final Map<Class<?>, Function<BigDecimal, Object>> WHOLE = Map.of(
            Integer.class, BigDecimal::intValueExact,
            Long.class, BigDecimal::longValueExact,
            Short.class, BigDecimal::shortValueExact,
            Byte.class, BigDecimal::byteValueExact,
            BigInteger.class, BigDecimal::toBigIntegerExact);

    private static final Set<Class<?>> SIMPLE = Set.of(
            Double.class, Float.class, BigDecimal.class, Boolean.class, Character.class, String.class, Object.class);

    private static final ClassValue<RecordParts> RECORDS = new ClassValue<>() {
        @Override
        protected RecordParts computeValue(Class<?> type) {
            List<RecordComponent> parts = List.of(type.getRecordComponents());
            try {
                Constructor<?> all = type.getDeclaredConstructor(
                        parts.stream().map(RecordComponent::getType).toArray(Class<?>[]::new));
                all.setAccessible(true);
                return new RecordParts(all, parts);
            } catch (NoSuchMethodException e) {
                throw new IllegalStateException("Every record has that constructor", e);
            }
        }
    };

    private record RecordParts(Constructor<?> constructor, List<RecordComponent> components) {}

    private JsonBinder() {}

    /** The part of the type that no JSON can be bound to, if there is one. */
    static Optional<Type> unsupportedIn(Type type, Set<Type> seen) {
        Class<?> raw = rawOf(type);
        if (!seen.add(type) || WHOLE.containsKey(raw) || SIMPLE.contains(raw) || raw.isEnum()) {
            return Optional.empty();
        }
        Stream<Type> parts;
        if (raw.isRecord()) {
            parts = Stream.of(raw.getRecordComponents()).map(RecordComponent::getGenericType);
        } else if (raw.isArray() || raw == Optional.class || isCollection(raw)) {
            parts = Stream.of(argument(type, 0));
        } else if (raw == Map.class && argument(type, 0) == String.class) {
            parts = Stream.of(argument(type, 1));
        } else {
            return Optional.of(type);
        }
        return parts.flatMap(part -> unsupportedIn(part, seen).stream()).findFirst();
    }

    /** Whether a person at a terminal would leave the quotes out. */
    static boolean isText(Type type) {
        Class<?> raw = rawOf(type);
        return raw == Optional.class
                ? isText(argument(type, 0))
                : raw == String.class || raw == Character.class || raw.isEnum();
    }

    static @Nullable Object missing(Type type, String path) {
        if (rawOf(type) == Optional.class) {
            return Optional.empty();
        }
        throw new JsonMismatch(path + " is missing.");
    }

    /** @param path names the value in an error, such as {@code data.moves[2].x} */
    static @Nullable Object bind(@Nullable Object json, Type type, String path) {
        Class<?> raw = rawOf(type);
        if (raw == Optional.class) {
            return Optional.ofNullable(json == null ? null : bind(json, argument(type, 0), path));
        }
        if (json == null) {
            if (type instanceof Class<?> plain && plain.isPrimitive()) {
                throw new JsonMismatch(path + " must not be null.");
            }
            return null;
        }
        if (raw.isRecord()) {
            return record(require(json, Map.class, "an object", path), raw, path);
        }
        if (raw == Map.class) {
            Map<String, @Nullable Object> map = new LinkedHashMap<>();
            Map<?, ?> members = require(json, Map.class, "an object", path);
            members.forEach((name, value) -> map.put(
                    (String) name,
                    bind(value, argument(type, 1), path + "[" + JsonMismatch.quoted((String) name) + "]")));
            return map;
        }
        return raw.isArray() || isCollection(raw)
                ? elements(require(json, List.class, "a list", path), type, path)
                : simple(json, raw, path);
    }

    private static Object simple(Object json, Class<?> type, String path) {
        if (type == Object.class) {
            return json;
        }
        if (type == Boolean.class) {
            return require(json, Boolean.class, "true or false", path);
        }
        if (!isText(type)) {
            return number(require(json, Number.class, "a number", path), type, path);
        }
        String text = require(json, String.class, "a string", path);
        if (type == Character.class && text.length() != 1) {
            throw new JsonMismatch(path + " must be one character.");
        }
        if (type.isEnum()) {
            List<?> constants = List.of(type.getEnumConstants());
            List<String> names = constants.stream()
                    .map(constant -> ((Enum<?>) constant).name())
                    .toList();
            if (!names.contains(text)) {
                throw new JsonMismatch(path + " must be one of " + String.join(", ", names) + ".");
            }
            return constants.get(names.indexOf(text));
        }
        return type == Character.class ? (Object) text.charAt(0) : text;
    }

    private static Object number(Number json, Class<?> type, String path) {
        BigDecimal exact = json instanceof BigDecimal fraction
                ? fraction
                : json instanceof Long whole ? BigDecimal.valueOf(whole) : new BigDecimal(json.toString());
        // Arithmetic on a number such as 1e999999999 would take hours.
        if (Math.abs((long) exact.scale()) > LONGEST_NUMBER) {
            throw outOfRange(type, path);
        }
        Function<BigDecimal, Object> whole = WHOLE.get(type);
        if (whole == null) {
            Number value = type == Float.class
                    ? (Number) exact.floatValue()
                    : type == Double.class ? (Number) exact.doubleValue() : exact;
            if (Double.isInfinite(value.doubleValue())) {
                throw outOfRange(type, path);
            }
            return value;
        }
        if (exact.scale() > 0 && exact.stripTrailingZeros().scale() > 0) {
            throw new JsonMismatch(path + " must be a whole number.");
        }
        try {
            return whole.apply(exact);
        } catch (ArithmeticException overflow) {
            throw outOfRange(type, path);
        }
    }

    private static JsonMismatch outOfRange(Class<?> type, String path) {
        return new JsonMismatch(path + " is out of range for the type "
                + MethodType.methodType(type).unwrap().returnType().getSimpleName() + ".");
    }

    private static Object elements(List<?> json, Type type, String path) {
        Type element = argument(type, 0);
        List<@Nullable Object> values = new ArrayList<>(json.size());
        for (Object value : json) {
            values.add(bind(value, element, path + "[" + values.size() + "]"));
        }
        Class<?> raw = rawOf(type);
        if (raw.isArray()) {
            Object array = Array.newInstance(raw.getComponentType(), values.size());
            for (int i = 0; i < values.size(); i++) {
                Array.set(array, i, values.get(i));
            }
            return array;
        }
        return raw == Set.class ? new LinkedHashSet<>(values) : values;
    }

    private static Object record(Map<?, ?> json, Class<?> type, String path) {
        RecordParts parts = RECORDS.get(type);
        for (Object name : json.keySet()) {
            if (parts.components().stream()
                    .noneMatch(component -> component.getName().equals(name))) {
                throw new JsonMismatch(path + " has no field " + JsonMismatch.quoted((String) name) + ".");
            }
        }
        @Nullable Object[] arguments = new Object[parts.components().size()];
        for (int i = 0; i < arguments.length; i++) {
            RecordComponent component = parts.components().get(i);
            String inner = path + "." + component.getName();
            arguments[i] = json.containsKey(component.getName())
                    ? bind(json.get(component.getName()), component.getGenericType(), inner)
                    : missing(component.getGenericType(), inner);
        }
        try {
            return parts.constructor().newInstance(arguments);
        } catch (ReflectiveOperationException e) {
            ForeignFailure refusal = ForeignFailure.of(Objects.requireNonNullElse(e.getCause(), e));
            throw new JsonMismatch(path + " was refused: " + refusal.forSender());
        }
    }

    private static <T> T require(Object json, Class<T> type, String what, String path) {
        if (!type.isInstance(json)) {
            throw new JsonMismatch(path + " must be " + what + ".");
        }
        return type.cast(json);
    }

    private static boolean isCollection(Class<?> raw) {
        return raw == List.class || raw == Set.class || raw == Collection.class;
    }

    /** A primitive counts as its box, and a wildcard or a type variable as Void, which nothing binds to. */
    private static Class<?> rawOf(Type type) {
        if (type instanceof Class<?> plain) {
            return plain.isPrimitive() ? MethodType.methodType(plain).wrap().returnType() : plain;
        }
        return type instanceof ParameterizedType generic ? (Class<?>) generic.getRawType() : Void.class;
    }

    private static Type argument(Type type, int index) {
        if (type instanceof ParameterizedType generic) {
            return generic.getActualTypeArguments()[index];
        }
        return rawOf(type).isArray() ? rawOf(type).getComponentType() : Object.class;
    }
}
