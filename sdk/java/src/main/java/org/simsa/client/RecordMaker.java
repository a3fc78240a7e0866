package org.simsa.client;

import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes the user's types of plain values, for {@link PlainJson#as}. A path names the value in an error. */
final class RecordMaker {
    private static final Map<Class<?>, Function<BigDecimal, Object>> NUMBERS = Map.of(
            Byte.class, BigDecimal::byteValueExact,
            Short.class, BigDecimal::shortValueExact,
            Integer.class, BigDecimal::intValueExact,
            Long.class, BigDecimal::longValueExact,
            Float.class, BigDecimal::floatValue,
            Double.class, BigDecimal::doubleValue,
            BigInteger.class, number -> new BigInteger(number.toString()),
            BigDecimal.class, number -> number);

    private RecordMaker() {}

    static @Nullable Object make(@Nullable Object value, Type type, String path) {
        Class<?> raw = rawOf(type);
        if (raw == Optional.class) {
            return Optional.ofNullable(value).map(present -> make(present, argumentOf(type, 0), path));
        } else if (value == null && !raw.isPrimitive()) {
            return null;
        } else if (value instanceof Map<?, ?> members && raw.isRecord()) {
            return recordOf(members, raw, path);
        } else if (value instanceof Map<?, ?> members && raw == Map.class) {
            return mapOf(members, type, path);
        } else if (value instanceof List<?> items && raw == List.class) {
            return listOf(items, argumentOf(type, 0), path);
        } else if (value instanceof List<?> items && raw == Set.class) {
            return Collections.unmodifiableSet(new LinkedHashSet<>(listOf(items, argumentOf(type, 0), path)));
        } else if (value instanceof List<?> items && raw.isArray()) {
            return arrayOf(items, raw.getComponentType(), path);
        }
        return simple(value, MethodType.methodType(raw).wrap().returnType())
                .orElseThrow(() -> new IllegalArgumentException(
                        path + " is " + describe(value) + ", which is no " + raw.getSimpleName()));
    }

    private static Optional<?> simple(@Nullable Object value, Class<?> type) {
        Function<BigDecimal, Object> exactly = NUMBERS.get(type);
        if (type.isInstance(value)) {
            return Optional.ofNullable(value);
        } else if (value instanceof Number number && exactly != null) {
            try {
                return Optional.of(exactly.apply(new BigDecimal(number.toString())));
            } catch (ArithmeticException | NumberFormatException doesNotFit) {
                return Optional.empty();
            }
        } else if (value instanceof String text && type == Character.class && text.length() == 1) {
            return Optional.of(text.charAt(0));
        } else if (type.isEnum()) {
            return Stream.of(type.getEnumConstants())
                    .filter(constant -> ((Enum<?>) constant).name().equals(value))
                    .findFirst();
        }
        return Optional.empty();
    }

    private static Object recordOf(Map<?, ?> members, Class<?> type, String path) {
        RecordComponent[] components = type.getRecordComponents();
        Class<?>[] types = new Class<?>[components.length];
        @Nullable Object[] values = new Object[components.length];
        for (int i = 0; i < components.length; i++) {
            String name = components[i].getName();
            types[i] = components[i].getType();
            values[i] = make(members.get(name), components[i].getGenericType(), path + "." + name);
        }
        try {
            Constructor<?> constructor = type.getDeclaredConstructor(types);
            constructor.trySetAccessible();
            return constructor.newInstance(values);
        } catch (ReflectiveOperationException e) {
            Throwable cause = e instanceof InvocationTargetException ? e.getCause() : e;
            throw new IllegalArgumentException(path + " makes no " + type.getSimpleName() + ": " + cause, cause);
        }
    }

    private static Map<?, ?> mapOf(Map<?, ?> members, Type type, String path) {
        Type keyType = argumentOf(type, 0);
        Map<@Nullable Object, @Nullable Object> map = new LinkedHashMap<>();
        members.forEach((key, value) -> {
            boolean numeric = NUMBERS.containsKey(keyType) && key.toString().matches("-?\\d+");
            map.put(
                    make(numeric ? new BigInteger(key.toString()) : key, keyType, "a key of " + path),
                    make(value, argumentOf(type, 1), path + "." + key));
        });
        return Collections.unmodifiableMap(map);
    }

    private static List<?> listOf(List<?> items, Type itemType, String path) {
        List<@Nullable Object> list = new ArrayList<>();
        items.forEach(item -> list.add(make(item, itemType, path + "[" + list.size() + "]")));
        return Collections.unmodifiableList(list);
    }

    private static Object arrayOf(List<?> items, Class<?> itemType, String path) {
        Object array = Array.newInstance(itemType, items.size());
        for (int i = 0; i < items.size(); i++) {
            Array.set(array, i, make(items.get(i), itemType, path + "[" + i + "]"));
        }
        return array;
    }

    /** A wildcard or a type variable takes the plain value as it is. */
    private static Class<?> rawOf(Type type) {
        Type raw = type instanceof ParameterizedType generic ? generic.getRawType() : type;
        return raw instanceof Class<?> known ? known : Object.class;
    }

    private static Type argumentOf(Type type, int index) {
        return type instanceof ParameterizedType generic ? generic.getActualTypeArguments()[index] : Object.class;
    }

    private static String describe(@Nullable Object value) {
        if (value instanceof Map<?, ?> || value instanceof List<?>) {
            return value instanceof List<?> ? "a list" : "an object";
        }
        return value == null ? "null or missing" : PlainJson.write(value);
    }
}
