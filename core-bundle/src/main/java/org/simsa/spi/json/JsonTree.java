package org.simsa.spi.json;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** JSON as a tree of maps, lists, strings, booleans and null. The caller says what a number is. */
public final class JsonTree {
    // What each takes beside its characters, which are no more than the text's.
    private static final int CONTAINER_BYTES = 136;
    private static final int MEMBER_BYTES = 48;
    private static final int STRING_BYTES = 48;
    private static final int NUMERAL_BYTES = 64;
    private static final int ITEM_BYTES = 8;

    /** In a longer text, members of one name share one string. */
    private static final int SHORT_TEXT = 64 * 1024;

    private static final int MOST_SHARED_NAMES = 256;

    private final JsonParser parser;
    private final Rules rules;
    private final @Nullable Map<String, String> names;
    private long used;

    /** Makes a value of the number that the parser is at. */
    public interface NumberReader {
        Object read(JsonParser parser) throws IOException;
    }

    /** Writes a value that is no string, Long, map or collection. */
    public interface OtherWriter {
        void write(JsonGenerator out, @Nullable Object value) throws IOException;
    }

    /** @param budget the most bytes of heap for the values: small ones take up to 40 times what their text does */
    public record Rules(int deepest, long budget, NumberReader numbers) {}

    private JsonTree(JsonParser parser, int textLength, Rules rules) {
        this.parser = parser;
        this.rules = rules;
        this.names = textLength > SHORT_TEXT ? new HashMap<>() : null;
    }

    /**
     * Reads the value whose first token the parser is at. Of two members with one name, the later counts.
     *
     * @throws IllegalArgumentException if there is none, or it breaks the rules
     */
    public static @Nullable Object read(JsonParser parser, int textLength, Rules rules) throws IOException {
        return new JsonTree(parser, textLength, rules).read(parser.currentToken(), 1);
    }

    /** A loop, since the JIT compiler takes seconds over a recursive method that has Jackson's code inlined at each call. */
    public static void write(JsonGenerator out, @Nullable Object tree, OtherWriter others) throws IOException {
        Deque<Iterator<?>> unfinished = new ArrayDeque<>(4);
        Object next = tree;
        while (true) {
            if (next instanceof String text) {
                out.writeString(text);
            } else if (next instanceof Long number) {
                out.writeNumber(number);
            } else if (next instanceof Map<?, ?> members) {
                out.writeStartObject();
                unfinished.push(members.entrySet().iterator());
            } else if (next instanceof Collection<?> items) {
                out.writeStartArray();
                unfinished.push(items.iterator());
            } else {
                others.write(out, next);
            }

            endFinished(out, unfinished);
            if (unfinished.isEmpty()) {
                return;
            }
            next = unfinished.getFirst().next();
            if (out.getOutputContext().inObject() && next instanceof Map.Entry<?, ?> member) {
                out.writeFieldName(String.valueOf(member.getKey()));
                next = member.getValue();
            }
        }
    }

    private static void endFinished(JsonGenerator out, Deque<Iterator<?>> unfinished) throws IOException {
        while (!unfinished.isEmpty() && !unfinished.getFirst().hasNext()) {
            unfinished.pop();
            if (out.getOutputContext().inObject()) {
                out.writeEndObject();
            } else {
                out.writeEndArray();
            }
        }
    }

    private @Nullable Object read(@Nullable JsonToken token, int depth) throws IOException {
        if (token == null) {
            throw new IllegalArgumentException("The JSON is missing.");
        }
        if (token.isStructStart() && depth > rules.deepest()) {
            throw new IllegalArgumentException("JSON may be nested " + rules.deepest() + " deep.");
        }
        return switch (token) {
            case START_OBJECT -> charged(CONTAINER_BYTES, members(depth));
            case START_ARRAY -> charged(CONTAINER_BYTES, items(depth));
            case VALUE_STRING -> charged(STRING_BYTES, parser.getText());
            case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT ->
                charged(NUMERAL_BYTES, rules.numbers().read(parser));
            case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
            default -> null;
        };
    }

    private Map<String, @Nullable Object> members(int depth) throws IOException {
        Map<String, @Nullable Object> members = new LinkedHashMap<>();
        for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
            charge(MEMBER_BYTES);
            members.put(shared(name), read(parser.nextToken(), depth + 1));
        }
        return members;
    }

    private List<@Nullable Object> items(int depth) throws IOException {
        List<@Nullable Object> items = new ArrayList<>();
        for (JsonToken next = parser.nextToken(); next != JsonToken.END_ARRAY; next = parser.nextToken()) {
            charge(ITEM_BYTES);
            items.add(read(next, depth + 1));
        }
        return items;
    }

    private String shared(String name) {
        String known = names == null ? null : names.get(name);
        if (known != null) {
            return known;
        }
        if (names != null && names.size() < MOST_SHARED_NAMES) {
            names.put(name, name);
        }
        return charged(STRING_BYTES, name);
    }

    private <T> T charged(int bytes, T value) {
        charge(bytes);
        return value;
    }

    private void charge(int bytes) {
        used += bytes;
        if (used > rules.budget()) {
            throw new IllegalArgumentException("The JSON has too many values: they may take " + rules.budget() / 1024
                    + " KiB with this heap (-Xmx in JAVA_OPTS).");
        }
    }
}
