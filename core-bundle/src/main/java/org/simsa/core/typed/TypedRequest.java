package org.simsa.core.typed;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.lang.reflect.Type;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;

/**
 * A message to a typed module: a JSON object, or a type followed by its data as a person would type it.
 *
 * @param data what the object holds under "data", or the text after the type; {@link #ABSENT} if there is none
 */
record TypedRequest(
        String type, @Nullable Object id, @Nullable Object data, boolean typedByHand) {
    static final Object ABSENT = new Object();

    private static final int LONGEST_ID = 100;

    /** A JSON object whose type is no string gets an empty one, so that the error can still carry its id. */
    static TypedRequest parse(Message message) {
        byte[] bytes = message.bytes();
        if ((bytes.length == 0 || bytes[0] != '{')
                && !message.text().stripLeading().startsWith("{")) {
            String[] words = message.text().strip().split("\\s+", 2);
            return new TypedRequest(words[0], null, words.length == 2 ? words[1] : ABSENT, true);
        }
        Map<?, ?> members = (Map<?, ?>) requireNonNull(JsonText.read(bytes));
        Object id = members.get("id");
        if (id != null && !(id instanceof Number || (id instanceof String text && text.length() <= LONGEST_ID))) {
            throw new JsonMismatch("id must be a number, or a string of up to " + LONGEST_ID + " characters.");
        }
        Object data = members.containsKey("data") ? members.get("data") : ABSENT;
        return new TypedRequest(members.get("type") instanceof String type ? type : "", id, data, false);
    }

    /** The handler's arguments. */
    @Nullable
    Object[] bind(Client from, @Nullable Type parameter) {
        if (parameter == null) {
            if (data != ABSENT && data != null) {
                throw new JsonMismatch(type + " takes no data.");
            }
            return new Object[] {from};
        }
        if (data == ABSENT) {
            return new Object[] {from, JsonBinder.missing(parameter, "data")};
        }
        Object json = data;
        if (typedByHand && data instanceof String text && !(JsonBinder.isText(parameter) && !text.matches("\".*\""))) {
            json = readTyped(text);
        }
        return new Object[] {from, JsonBinder.bind(json, parameter, "data")};
    }

    /** Text that is no JSON is taken for a string, so that the error says what was expected. */
    private static @Nullable Object readTyped(String text) {
        try {
            return JsonText.read(text.getBytes(UTF_8));
        } catch (JsonMismatch notJson) {
            if (text.startsWith("{") || text.startsWith("[")) {
                throw notJson;
            }
            return text;
        }
    }
}
