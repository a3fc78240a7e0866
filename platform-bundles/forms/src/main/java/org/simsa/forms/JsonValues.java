package org.simsa.forms;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Makes the values of one JSON text, within a budget: small values take up to 40 times the heap that their text does. */
final class JsonValues {
    private static final long BUDGET = Runtime.getRuntime().maxMemory() / 8;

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
    private final @Nullable Map<String, String> names;
    private long used;

    JsonValues(JsonParser parser, int textLength) {
        this.parser = parser;
        this.names = textLength > SHORT_TEXT ? new HashMap<>() : null;
    }

    @Nullable
    Object read() throws IOException {
        return read(parser.nextToken(), 1);
    }

    private @Nullable Object read(@Nullable JsonToken token, int depth) throws IOException {
        if (token == null) {
            throw new IllegalArgumentException("The JSON is missing.");
        }
        if (token.isStructStart() && depth > Json.MAX_DEPTH) {
            throw new IllegalArgumentException("JSON may be nested " + Json.MAX_DEPTH + " deep.");
        }
        return switch (token) {
            case START_OBJECT -> charged(CONTAINER_BYTES, members(depth));
            case START_ARRAY -> charged(CONTAINER_BYTES, items(depth));
            case VALUE_STRING -> charged(STRING_BYTES, parser.getText());
            case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> charged(NUMERAL_BYTES, new Json.Numeral(parser.getText()));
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
        if (used > BUDGET) {
            throw new IllegalArgumentException("The JSON has too many values: they may take " + BUDGET / 1024
                    + " KiB with this heap (-Xmx in JAVA_OPTS).");
        }
    }
}
