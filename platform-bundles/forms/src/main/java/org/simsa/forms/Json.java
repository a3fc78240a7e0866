package org.simsa.forms;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;
import org.simsa.spi.json.JsonTree;

/** JSON as plain values: maps, lists, strings, booleans, {@link Numeral}s and {@code null}. */
public final class Json {
    /** How deeply objects and arrays may nest in what is read. */
    public static final int MAX_DEPTH = 64;

    // Member names are the senders' choice, so they are not kept in a table between messages.
    private static final JsonFactory FACTORY = new JsonFactoryBuilder()
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .build();

    private static final JsonTree.Rules RULES = new JsonTree.Rules(
            MAX_DEPTH, Runtime.getRuntime().maxMemory() / 8, parser -> new Numeral(parser.getText()));

    /** A number as it was written, so that passing it on loses no digit. */
    public record Numeral(String text) {
        @Override
        public String toString() {
            return text;
        }
    }

    private Json() {}

    /**
     * Reads one value. Of two members with one name, the later counts.
     *
     * @throws IllegalArgumentException with a sentence that never quotes the text, which may hold a secret; also if the
     *     values would take more than an eighth of the heap
     */
    public static @Nullable Object read(String text) {
        try (JsonParser parser = FACTORY.createParser(text)) {
            parser.nextToken();
            Object value = JsonTree.read(parser, text.length(), RULES);
            if (parser.nextToken() != null) {
                throw new IllegalArgumentException("More text follows the JSON value.");
            }
            return value;
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException(
                    e.getLocation() == null
                            ? "A name or number in the JSON is too long."
                            : "This is not valid JSON, near character "
                                    + e.getLocation().getCharOffset() + ".");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** As {@link #read}, for text that must be an object. */
    public static Map<String, Object> readObject(String text) {
        Object value = read(text);
        if (!(value instanceof Map)) {
            throw new IllegalArgumentException("A JSON object was expected.");
        }
        return object(value);
    }

    /** The value itself if it is an object, or else a new empty one. */
    @SuppressWarnings("unchecked")
    public static Map<String, Object> object(@Nullable Object value) {
        return value instanceof Map<?, ?> map ? (Map<String, Object>) map : new LinkedHashMap<>();
    }

    /** A new object from names and values in turn. Members whose value is {@code null} are left out. */
    public static Map<String, Object> of(@Nullable Object... namesAndValues) {
        Map<String, Object> members = new LinkedHashMap<>();
        for (int i = 0; i < namesAndValues.length; i += 2) {
            Object value = namesAndValues[i + 1];
            if (value != null) {
                members.put(String.valueOf(namesAndValues[i]), value);
            }
        }
        return members;
    }

    /** A string, number or boolean as text; an empty string for anything else. */
    public static String text(@Nullable Object value) {
        return value == null || value instanceof Map || value instanceof Collection ? "" : value.toString();
    }

    /** An array's items as {@link #text}, or a lone value as the only item. */
    public static List<String> texts(@Nullable Object value) {
        if (value instanceof Collection<?> items) {
            return items.stream().map(Json::text).toList();
        }
        return value == null ? List.of() : List.of(text(value));
    }

    /** The value as JSON text. Integers, longs and any collection may be in it too. */
    public static String write(@Nullable Object value) {
        // As bytes, because that generator escapes a lone surrogate where a later encoding would lose it.
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(256);
        try (JsonGenerator out = FACTORY.createGenerator(bytes)) {
            JsonTree.write(out, value, Json::writeOther);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toString(StandardCharsets.UTF_8);
    }

    private static void writeOther(JsonGenerator out, @Nullable Object value) throws IOException {
        if (value instanceof Numeral numeral) {
            out.writeNumber(numeral.text());
        } else {
            out.writeObject(value);
        }
    }

    /** JSON text as a message that may travel in a SIMSA envelope: it has the same value, and no envelope tag. */
    public static Message message(String json) {
        Message message = Message.of(json);
        return message.holdsEnvelopeTag() ? Message.of(json.replaceAll("<(?=/?_)", "\\\\u003c")) : message;
    }
}
