package org.simsa.carrier;

import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Writes and reads what orders carry: text, numbers, flags, bytes, enums, and lists, maps and records of these. The
 * reader's own types say what to expect, so the other process cannot name a class.
 */
final class OrderValues {
    /** An empty string takes far more of the heap than of the stream, so items are counted too. */
    private static final int MOST_ITEMS = 100_000;

    private final ByteBuffer in;
    private int items;

    private OrderValues(ByteBuffer in) {
        this.in = in;
    }

    static void write(Object value, BinaryFields out) {
        if (value instanceof String text) {
            out.add(text);
        } else if (value instanceof Number number) {
            out.add(number.longValue());
        } else if (value instanceof Boolean flag) {
            out.add(flag.booleanValue());
        } else if (value instanceof byte[] bytes) {
            out.add(bytes, 0, bytes.length);
        } else if (value instanceof Enum<?> constant) {
            out.add(constant);
        } else if (value instanceof List<?> list) {
            out.add(list, OrderValues::write);
        } else if (value instanceof Map<?, ?> map) {
            out.add(map.entrySet(), (entry, to) -> {
                write(entry.getKey(), to);
                write(entry.getValue(), to);
            });
        } else {
            try {
                for (RecordComponent part : value.getClass().getRecordComponents()) {
                    write(part.getAccessor().invoke(value), out);
                }
            } catch (ReflectiveOperationException e) {
                throw new IllegalArgumentException(value.getClass() + " must be public", e);
            }
        }
    }

    /** @throws RuntimeException if the bytes are no such value */
    static Object read(Type type, ByteBuffer in) {
        return new OrderValues(in).read(type);
    }

    private Object read(Type type) {
        if (++items > MOST_ITEMS) {
            throw new IllegalArgumentException("more than " + MOST_ITEMS + " values");
        }
        if (type instanceof ParameterizedType generic) {
            return readAll(generic.getActualTypeArguments());
        }
        Class<?> plain = (Class<?>) type;
        return switch (plain.getSimpleName()) {
            case "String" -> BinaryFields.text(in);
            case "long" -> in.getLong();
            case "int" -> Math.toIntExact(in.getLong());
            case "boolean" -> BinaryFields.flag(in);
            case "byte[]" -> BinaryFields.array(in);
            default -> plain.isEnum() ? plain.getEnumConstants()[in.get()] : readRecord(plain);
        };
    }

    /** A list has one type argument, and a map two. */
    private Object readAll(Type[] arguments) {
        if (arguments.length == 1) {
            return BinaryFields.list(in, same -> read(arguments[0]));
        }
        Map<Object, Object> map = new LinkedHashMap<>();
        for (int left = BinaryFields.count(in); left > 0; left--) {
            map.put(read(arguments[0]), read(arguments[1]));
        }
        return map;
    }

    private Object readRecord(Class<?> type) {
        RecordComponent[] parts = type.getRecordComponents();
        try {
            return type.getConstructor(
                            Stream.of(parts).map(RecordComponent::getType).toArray(Class<?>[]::new))
                    .newInstance(Stream.of(parts)
                            .map(part -> read(part.getGenericType()))
                            .toArray());
        } catch (ReflectiveOperationException e) {
            throw new IllegalArgumentException("not a " + type.getSimpleName(), e);
        }
    }
}
