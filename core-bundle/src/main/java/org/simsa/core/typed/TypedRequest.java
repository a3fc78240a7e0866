package org.simsa.core.typed;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.lang.reflect.Type;
import java.nio.CharBuffer;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;

/**
 * A message to a typed module: a JSON object, or a type followed by its data as a person would type it. Its data stays
 * text until the handler's type is known.
 *
 * @param data the JSON under "data", or the text after the type; null if there is none
 */
record TypedRequest(
        String type, @Nullable Object id, @Nullable CharBuffer data, boolean typedByHand) {
    private static final int LONGEST_ID = 100;
    private static final Set<String> MEMBERS = Set.of("type", "id", "data");

    /** A JSON object whose type is no string gets an empty one, so that the error can still carry its id. */
    static TypedRequest parse(Message message) {
        String text = message.text();
        if (!text.stripLeading().startsWith("{")) {
            String[] words = text.strip().split("\\s+", 2);
            return new TypedRequest(
                    words[0], null, words.length == 2 ? CharBuffer.wrap(words[1].toCharArray()) : null, true);
        }
        CharBuffer json = CharBuffer.wrap(text.toCharArray());
        return requireNonNull(JsonText.parse(json, parser -> members(parser, json)));
    }

    private static TypedRequest members(JsonParser parser, CharBuffer json) throws IOException {
        String type = "";
        Object id = null;
        boolean idFits = true;
        CharBuffer data = null;
        Set<String> seen = new HashSet<>(4);
        for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
            // Within the data the last of two members counts. Here two readers must not take it for different requests.
            if (MEMBERS.contains(name) && !seen.add(name)) {
                throw new JsonMismatch("This is not valid JSON for a request: it has " + name + " twice.");
            }
            JsonToken token = parser.nextToken();
            boolean isString = token == JsonToken.VALUE_STRING;
            int start = (int) parser.currentTokenLocation().getCharOffset();
            parser.skipChildren().finishToken();
            switch (name) {
                case "type" -> type = isString ? parser.getText() : "";
                case "id" -> {
                    id = isString ? parser.getText() : token.isNumeric() ? JsonText.exactNumber(parser) : null;
                    idFits = isString
                            ? parser.getTextLength() <= LONGEST_ID
                            : id != null || token == JsonToken.VALUE_NULL;
                }
                case "data" ->
                    data = json.slice(start, (int) parser.currentLocation().getCharOffset() - start);
                default -> {}
            }
        }
        if (!idFits) {
            throw new JsonMismatch("id must be a number, or a string of up to " + LONGEST_ID + " characters.");
        }
        return new TypedRequest(type, id, data, false);
    }

    /** The handler's arguments. */
    @Nullable
    Object[] bind(Client from, @Nullable Type parameter) {
        if (parameter == null) {
            if (data != null && (typedByHand || data.get(0) != 'n')) {
                throw new JsonMismatch(type + " takes no data.");
            }
            return new Object[] {from};
        }
        if (data == null) {
            return new Object[] {from, BoundTypes.missing(parameter, () -> "data")};
        }
        CharBuffer json = typedByHand && !isJson(data, parameter) ? JsonText.quote(data) : data;
        return new Object[] {
            from, JsonText.parse(json, parser -> new JsonBinder(parser, JsonBinder.BUDGET, "data").bind(parameter))
        };
    }

    /** Text that is no JSON is taken for a string, so that the error says what was expected. */
    private static boolean isJson(CharBuffer text, Type parameter) {
        char first = text.get(0);
        if (BoundTypes.isText(parameter) && (first != '"' || text.get(text.length() - 1) != '"')) {
            return false;
        }
        try {
            JsonText.parse(text, parser -> {
                parser.skipChildren().finishToken();
                return true;
            });
            return true;
        } catch (JsonMismatch notJson) {
            if (first == '{' || first == '[') {
                throw notJson;
            }
            return false;
        }
    }
}
