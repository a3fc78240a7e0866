package org.simsa.core.typed;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.lang.reflect.Array;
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
import org.jspecify.annotations.Nullable;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.guard.HeapWatch;

/**
 * Makes a handler's argument straight from a message's JSON. The declared type alone decides which classes are made.
 * Three bytes of JSON can ask for an object of fifty, so it counts what it makes against a budget. Used once.
 */
final class JsonBinder {
    /** The most that one message's data may take as objects. */
    static final long BUDGET = Runtime.getRuntime().maxMemory() / 8;

    private static final int BYTES_BETWEEN_LOOKS_AT_HEAP = 256 << 10;

    // Roughly what things take in the heap.
    private static final int ELEMENT_BYTES = 6;
    private static final int OBJECT_BYTES = 24;
    private static final int ENTRY_BYTES = 48;
    private static final int TABLE_BYTES = 80;

    /** A set compares each new element with all that have its hash code, and a sender can choose those. */
    private static final int MOST_COLLISIONS = 1000;

    private final List<Object> steps = new ArrayList<>();
    private final JsonParser parser;
    private final long budget;
    private final String subject;
    private long used;
    private long nextLook = BYTES_BETWEEN_LOOKS_AT_HEAP;

    /**
     * @param parser at the first token of well-formed JSON
     * @param subject what its errors call the whole value
     */
    JsonBinder(JsonParser parser, long budget, String subject) {
        this.subject = subject;
        this.parser = parser;
        this.budget = budget;
    }

    /** Binds the value that starts at the current token, and leaves the parser at its last. */
    @Nullable
    Object bind(Type type) throws IOException {
        Class<?> raw = BoundTypes.rawOf(type);
        JsonToken token = parser.currentToken();
        if (raw == Optional.class) {
            charge(OBJECT_BYTES);
            return Optional.ofNullable(token == JsonToken.VALUE_NULL ? null : bind(BoundTypes.argument(type, 0)));
        }
        if (token == JsonToken.VALUE_NULL) {
            if (type instanceof Class<?> plain && plain.isPrimitive()) {
                throw mismatch("must not be null");
            }
            return null;
        }
        if (raw == Object.class) {
            return anything(token);
        }
        if (raw.isRecord() || raw == Map.class) {
            require(token == JsonToken.START_OBJECT, "an object");
            return raw.isRecord() ? record(BoundTypes.partsOf(raw)) : map(BoundTypes.argument(type, 1));
        }
        if (raw.isArray() || BoundTypes.isCollection(raw)) {
            require(token == JsonToken.START_ARRAY, "a list");
            return raw.isArray() ? array(raw.getComponentType()) : collection(raw, BoundTypes.argument(type, 0));
        }
        return simple(token, raw);
    }

    /** Whole numbers become Long or BigInteger, and the others BigDecimal. */
    private Object anything(JsonToken token) throws IOException {
        return switch (token) {
            case START_OBJECT -> map(Object.class);
            case START_ARRAY -> collection(List.class, Object.class);
            case VALUE_STRING -> string(parser.getText());
            case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
            default -> counted(JsonText.exactNumber(parser));
        };
    }

    private Object simple(JsonToken token, Class<?> type) throws IOException {
        if (type == Boolean.class) {
            require(token.isBoolean(), "true or false");
            return parser.getBooleanValue();
        }
        if (BoundTypes.isText(type)) {
            require(token == JsonToken.VALUE_STRING, "a string");
            return text(parser.getText(), type);
        }
        require(token.isNumeric(), "a number");
        return counted(BoundTypes.number(JsonText.exactNumber(parser), type, this::mismatch));
    }

    private Object text(String text, Class<?> type) {
        if (type == Character.class) {
            require(text.length() == 1, "one character");
            return text.charAt(0);
        }
        if (!type.isEnum()) {
            return string(text);
        }
        List<String> names = new ArrayList<>();
        for (Object constant : type.getEnumConstants()) {
            if (((Enum<?>) constant).name().equals(text)) {
                return constant;
            }
            names.add(((Enum<?>) constant).name());
        }
        throw mismatch("must be one of " + String.join(", ", names));
    }

    private String string(String text) {
        charge(text.isEmpty() ? 0 : 2L * (OBJECT_BYTES + text.length()));
        return text;
    }

    private Number counted(Number number) {
        if (number instanceof BigInteger whole) {
            charge(3 * OBJECT_BYTES + whole.bitLength() / Byte.SIZE);
        } else if (number instanceof BigDecimal fraction) {
            charge(2 * OBJECT_BYTES + (fraction.precision() > 18 ? 3 * OBJECT_BYTES + fraction.precision() : 0));
        } else if (number instanceof Double || number instanceof Float || number.longValue() != number.byteValue()) {
            // The JDK shares the boxes of small whole numbers.
            charge(OBJECT_BYTES);
        }
        return number;
    }

    private Map<String, @Nullable Object> map(Type valueType) throws IOException {
        Map<String, @Nullable Object> map = new LinkedHashMap<>();
        charge(ENTRY_BYTES + Long.BYTES);
        for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
            charge(ENTRY_BYTES + (map.isEmpty() ? TABLE_BYTES : 0));
            parser.nextToken();
            map.put(string(name), at(new JsonPath.Key(name), valueType));
        }
        return map;
    }

    private Collection<@Nullable Object> collection(Class<?> raw, Type elementType) throws IOException {
        boolean isSet = raw == Set.class;
        Collection<@Nullable Object> elements = isSet ? new LinkedHashSet<>() : new ArrayList<>(0);
        charge(isSet ? ENTRY_BYTES + OBJECT_BYTES + TABLE_BYTES : 2 * OBJECT_BYTES);
        int[] collisions = {};
        for (int index = 0; parser.nextToken() != JsonToken.END_ARRAY; index++) {
            charge(isSet ? ENTRY_BYTES : ELEMENT_BYTES);
            Object element = at(index, elementType);
            // A set orders what is comparable, which keeps it quick.
            if (elements.add(element) && isSet && index > MOST_COLLISIONS && !(element instanceof Comparable<?>)) {
                collisions = collisions.length == 0 ? new int[4093] : collisions;
                if (++collisions[Math.floorMod(Objects.hashCode(element), collisions.length)] > MOST_COLLISIONS) {
                    throw mismatch("has more than " + MOST_COLLISIONS + " elements with the same hash code");
                }
            }
        }
        return elements;
    }

    private Object array(Class<?> component) throws IOException {
        Object array = Array.newInstance(component, 0);
        int length = 0;
        charge(OBJECT_BYTES);
        for (; parser.nextToken() != JsonToken.END_ARRAY; length++) {
            if (length == Array.getLength(array)) {
                array = resized(array, length, length + length / 2 + 4);
            }
            long before = used;
            Array.set(array, length, at(length, component));
            // The box of a primitive is garbage at once.
            used = component.isPrimitive() ? before : used;
            charge(Long.BYTES);
        }
        return resized(array, length, length);
    }

    private static Object resized(Object array, int filled, int length) {
        Object other = Array.newInstance(array.getClass().getComponentType(), length);
        System.arraycopy(array, 0, other, 0, filled);
        return other;
    }

    /** Of two members with one name the last counts, as in JavaScript. */
    private Object record(BoundTypes.RecordParts parts) throws IOException {
        @Nullable Object[] arguments = new Object[parts.names().size()];
        boolean[] given = new boolean[arguments.length];
        charge(OBJECT_BYTES + (long) Integer.BYTES * arguments.length);
        for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
            int index = parts.names().indexOf(name);
            if (index < 0) {
                throw mismatch("has no field " + JsonMismatch.quoted(name));
            }
            parser.nextToken();
            arguments[index] = at(name, parts.types().get(index));
            given[index] = true;
        }
        for (int i = 0; i < arguments.length; i++) {
            if (!given[i]) {
                String name = parts.names().get(i);
                arguments[i] = BoundTypes.missing(parts.types().get(i), () -> path() + "." + name);
            }
        }
        try {
            return parts.constructor().newInstance(arguments);
        } catch (ReflectiveOperationException e) {
            ForeignFailure refusal = ForeignFailure.of(Objects.requireNonNullElse(e.getCause(), e));
            throw new JsonMismatch(path() + " was refused: " + refusal.forSender());
        }
    }

    private @Nullable Object at(Object step, Type type) throws IOException {
        steps.add(step);
        Object value = bind(type);
        steps.remove(steps.size() - 1);
        return value;
    }

    private void charge(long bytes) {
        used += bytes;
        if (used > budget) {
            throw new JsonMismatch("data is too large: as objects it would take more than " + (budget >> 10)
                    + " KiB, an eighth of the server's heap. Send it in parts.");
        }
        if (used > nextLook) {
            nextLook = used + BYTES_BETWEEN_LOOKS_AT_HEAP;
            if (!HeapWatch.hasRoom(bytes, HeapWatch.SPARING)) {
                throw new JsonMismatch("data is too large for the memory that the server has free. Send it in parts.");
            }
        }
    }

    private void require(boolean fits, String what) {
        if (!fits) {
            throw mismatch("must be " + what);
        }
    }

    private JsonMismatch mismatch(String predicate) {
        return new JsonMismatch(path() + " " + predicate + ".");
    }

    private String path() {
        return subject + JsonPath.of(steps);
    }
}
