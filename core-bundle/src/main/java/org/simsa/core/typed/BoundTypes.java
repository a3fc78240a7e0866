package org.simsa.core.typed;

import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The types that JSON can be bound to, and how their values are made. */
final class BoundTypes {
    private static final int LONGEST_NUMBER = 1000;

    private static final Map<Class<?>, Function<BigDecimal, Number>> WHOLE = Map.of(
            Integer.class, BigDecimal::intValueExact,
            Long.class, BigDecimal::longValueExact,
            Short.class, BigDecimal::shortValueExact,
            Byte.class, BigDecimal::byteValueExact,
            BigInteger.class, BigDecimal::toBigIntegerExact);

    private static final Set<Class<?>> SIMPLE = Set.of(
            Double.class, Float.class, BigDecimal.class, Boolean.class, Character.class, String.class, Object.class);

    private static final ClassValue<Class<?>> BOXES = new ClassValue<>() {
        @Override
        protected Class<?> computeValue(Class<?> primitive) {
            return MethodType.methodType(primitive).wrap().returnType();
        }
    };

    private static final ClassValue<RecordParts> RECORDS = new ClassValue<>() {
        @Override
        protected RecordParts computeValue(Class<?> type) {
            List<RecordComponent> parts = List.of(type.getRecordComponents());
            try {
                Constructor<?> all = type.getDeclaredConstructor(
                        parts.stream().map(RecordComponent::getType).toArray(Class<?>[]::new));
                all.setAccessible(true);
                return new RecordParts(
                        all,
                        parts.stream().map(RecordComponent::getName).toList(),
                        parts.stream().map(RecordComponent::getGenericType).toList());
            } catch (NoSuchMethodException e) {
                throw new IllegalStateException("Every record has that constructor", e);
            }
        }
    };

    record RecordParts(Constructor<?> constructor, List<String> names, List<Type> types) {}

    private BoundTypes() {}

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

    static RecordParts partsOf(Class<?> record) {
        return RECORDS.get(record);
    }

    static Object missing(Type type, Supplier<String> path) {
        if (rawOf(type) == Optional.class) {
            return Optional.empty();
        }
        throw new JsonMismatch(path.get() + " is missing.");
    }

    /** @param mismatch makes the error of what is wrong with the number */
    static Number number(Number json, Class<?> type, Function<String, JsonMismatch> mismatch) {
        BigDecimal exact = json instanceof BigDecimal fraction
                ? fraction
                : json instanceof Long whole ? BigDecimal.valueOf(whole) : new BigDecimal(json.toString());
        // Arithmetic on a number such as 1e999999999 would take hours.
        if (Math.abs((long) exact.scale()) > LONGEST_NUMBER) {
            throw mismatch.apply(outOfRange(type));
        }
        Function<BigDecimal, Number> whole = WHOLE.get(type);
        if (whole == null) {
            Number value = type == Float.class
                    ? (Number) exact.floatValue()
                    : type == Double.class ? (Number) exact.doubleValue() : exact;
            if (Double.isInfinite(value.doubleValue())) {
                throw mismatch.apply(outOfRange(type));
            }
            return value;
        }
        if (exact.scale() > 0 && exact.stripTrailingZeros().scale() > 0) {
            throw mismatch.apply("must be a whole number");
        }
        try {
            return whole.apply(exact);
        } catch (ArithmeticException overflow) {
            throw mismatch.apply(outOfRange(type));
        }
    }

    private static String outOfRange(Class<?> type) {
        return "is out of range for the type "
                + MethodType.methodType(type).unwrap().returnType().getSimpleName();
    }

    static boolean isCollection(Class<?> raw) {
        return raw == List.class || raw == Set.class || raw == Collection.class;
    }

    /** A primitive counts as its box, and a wildcard or a type variable as Void, which nothing binds to. */
    static Class<?> rawOf(Type type) {
        if (type instanceof Class<?> plain) {
            return plain.isPrimitive() ? BOXES.get(plain) : plain;
        }
        return type instanceof ParameterizedType generic ? (Class<?>) generic.getRawType() : Void.class;
    }

    static Type argument(Type type, int index) {
        if (type instanceof ParameterizedType generic) {
            return generic.getActualTypeArguments()[index];
        }
        return rawOf(type).isArray() ? rawOf(type).getComponentType() : Object.class;
    }
}
