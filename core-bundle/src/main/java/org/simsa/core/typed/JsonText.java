package org.simsa.core.typed;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;

/** Reads and writes JSON as a tree of maps, lists, strings, booleans, numbers and null. */
public final class JsonText {
    static final int DEEPEST = 100;

    /** Senders choose the names, so Jackson is not to remember them: it would copy its table for each new one. */
    private static final JsonFactory JSON = new JsonFactoryBuilder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .streamReadConstraints(
                    StreamReadConstraints.builder().maxNestingDepth(DEEPEST + 2).build())
            .build();

    private JsonText() {}

    /** Whole numbers become Long or BigInteger, and the others BigDecimal. */
    static @Nullable Object read(byte[] text) {
        return read(text, true);
    }

    /** Reads back what {@link #write} made of a {@link JsonView}, in which fractions are doubles. */
    public static @Nullable Object readView(byte[] text) {
        return read(text, false);
    }

    private static @Nullable Object read(byte[] text, boolean exact) {
        try (JsonParser parser = JSON.createParser(text)) {
            Object value = value(parser, parser.nextToken(), exact);
            if (parser.nextToken() != null) {
                throw new JsonMismatch("This is not valid JSON: something follows the first value.");
            }
            return value;
        } catch (IOException | NumberFormatException e) {
            String reason = e instanceof JsonProcessingException known ? known.getOriginalMessage() : e.getMessage();
            throw new JsonMismatch("This is not valid JSON: "
                    + String.valueOf(reason).split("[\n:(]", 2)[0].strip() + ".");
        }
    }

    private static @Nullable Object value(JsonParser parser, @Nullable JsonToken token, boolean exact)
            throws IOException {
        if (token == null) {
            throw new JsonMismatch("This is not valid JSON: it is empty.");
        }
        return switch (token) {
            case START_OBJECT -> {
                Map<String, @Nullable Object> members = new LinkedHashMap<>();
                for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
                    members.put(name, value(parser, parser.nextToken(), exact));
                }
                yield members;
            }
            case START_ARRAY -> {
                List<@Nullable Object> elements = new ArrayList<>();
                for (JsonToken next = parser.nextToken(); next != JsonToken.END_ARRAY; next = parser.nextToken()) {
                    elements.add(value(parser, next, exact));
                }
                yield elements;
            }
            case VALUE_STRING -> parser.getText();
            case VALUE_NUMBER_INT ->
                parser.getNumberType() == JsonParser.NumberType.BIG_INTEGER
                        ? parser.getBigIntegerValue()
                        : (Object) parser.getLongValue();
            case VALUE_NUMBER_FLOAT -> exact ? parser.getDecimalValue() : (Object) parser.getDoubleValue();
            case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
            default -> null;
        };
    }

    /** A payload that holds no envelope tag. */
    static Message write(@Nullable Object tree) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(64);
        try (JsonGenerator out = JSON.createGenerator(bytes)) {
            write(tree, out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        Message message = Message.of(bytes.toByteArray());
        // In JSON an angle bracket can stand only in a string, where the escape means the same.
        return message.holdsEnvelopeTag() ? Message.of(message.text().replace("<", "\\u003c")) : message;
    }

    private static void write(@Nullable Object value, JsonGenerator out) throws IOException {
        if (value instanceof String text) {
            out.writeString(text);
        } else if (value instanceof Long number) {
            out.writeNumber(number);
        } else if (value instanceof Map<?, ?> members) {
            out.writeStartObject();
            for (Map.Entry<?, ?> member : members.entrySet()) {
                out.writeFieldName((String) member.getKey());
                write(member.getValue(), out);
            }
            out.writeEndObject();
        } else if (value instanceof List<?> elements) {
            out.writeStartArray();
            for (Object element : elements) {
                write(element, out);
            }
            out.writeEndArray();
        } else {
            out.writeRawValue(String.valueOf(value));
        }
    }
}
