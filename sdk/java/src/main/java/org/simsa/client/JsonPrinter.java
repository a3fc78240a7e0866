package org.simsa.client;

import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalAmount;
import java.util.Collection;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Writes JSON for {@link PlainJson}. */
final class JsonPrinter {
    private final StringBuilder json = new StringBuilder();

    private JsonPrinter() {}

    static String print(@Nullable Object value) {
        JsonPrinter printer = new JsonPrinter();
        printer.value(value, 1);
        return printer.json.toString();
    }

    private void value(@Nullable Object value, int depth) {
        if (depth > PlainJson.DEEPEST) {
            throw new IllegalArgumentException("the data has a cycle, or more than " + PlainJson.DEEPEST + " levels");
        }
        if (value == null || value instanceof Boolean) {
            json.append(value);
        } else if (value instanceof Number number) {
            number(number);
        } else if (isText(value)) {
            string(value);
        } else if (value instanceof Optional<?> optional) {
            value(optional.orElse(null), depth);
        } else if (value instanceof Map<?, ?> members) {
            members(members, depth);
        } else if (value instanceof Record record) {
            members(componentsOf(record), depth);
        } else if (value instanceof Collection<?> items) {
            items(items, depth);
        } else if (value.getClass().isArray()) {
            items(
                    IntStream.range(0, Array.getLength(value))
                            .mapToObj(index -> Array.get(value, index))
                            .toList(),
                    depth);
        } else {
            throw new IllegalArgumentException(
                    "JSON cannot hold a " + value.getClass().getName() + "; use a record, a map or a list");
        }
    }

    private static boolean isText(@Nullable Object value) {
        return value instanceof CharSequence
                || value instanceof Character
                || value instanceof Enum<?>
                || value instanceof UUID
                || value instanceof TemporalAccessor
                || value instanceof TemporalAmount;
    }

    private void number(Number number) {
        String digits = number.toString();
        if (digits.equals("NaN") || digits.endsWith("Infinity")) {
            throw new IllegalArgumentException("JSON cannot hold the number " + digits);
        }
        json.append(digits);
    }

    private void members(Map<?, ?> members, int depth) {
        String separator = "";
        json.append('{');
        for (Map.Entry<?, ?> member : members.entrySet()) {
            Object key = member.getKey();
            if (!isText(key) && !(key instanceof Number)) {
                throw new IllegalArgumentException("a map's key must be text, a number or an enum, and not " + key);
            }
            json.append(separator);
            string(key);
            json.append(':');
            value(member.getValue(), depth + 1);
            separator = ",";
        }
        json.append('}');
    }

    private void items(Collection<?> items, int depth) {
        String separator = "";
        json.append('[');
        for (Object item : items) {
            json.append(separator);
            value(item, depth + 1);
            separator = ",";
        }
        json.append(']');
    }

    private static Map<String, @Nullable Object> componentsOf(Record record) {
        Map<String, @Nullable Object> members = new LinkedHashMap<>();
        for (RecordComponent component : record.getClass().getRecordComponents()) {
            Method accessor = component.getAccessor();
            accessor.trySetAccessible();
            try {
                members.put(component.getName(), accessor.invoke(record));
            } catch (ReflectiveOperationException e) {
                throw new IllegalArgumentException("cannot read " + accessor, e);
            }
        }
        return members;
    }

    private void string(Object value) {
        String text = value instanceof Enum<?> constant ? constant.name() : value.toString();
        json.append('"');
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c == '"' || c == '\\') {
                json.append('\\').append(c);
            } else if (c < ' ' || c == '<' || c == 0x7f || Character.isSurrogate(c)) {
                // A server would read "<" as a tag and DEL as an erasure, and UTF-8 has no half of a pair.
                json.append("\\u").append(HexFormat.of().toHexDigits(c));
            } else {
                json.append(c);
            }
        }
        json.append('"');
    }
}
