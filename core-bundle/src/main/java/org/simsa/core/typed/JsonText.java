package org.simsa.core.typed;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.BufferOverflowException;
import java.nio.CharBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;

/** Parses JSON, and writes it from a tree of maps, lists, strings, booleans, numbers and null. */
public final class JsonText {
    static final int DEEPEST = 100;

    private static final long LONGEST_ESCAPE = 6;
    private static final int LONGEST_DOUBLE = 26;

    /** Senders choose the names, so Jackson is not to remember them: it would copy its table for each new one. */
    private static final JsonFactory JSON = new JsonFactoryBuilder()
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .streamReadConstraints(
                    StreamReadConstraints.builder().maxNestingDepth(DEEPEST + 2).build())
            .build();

    private JsonText() {}

    /** Makes something of a value, from its first token to its last. */
    interface ValueReader<T> {
        @Nullable
        T read(JsonParser parser) throws IOException;
    }

    /** Reads back what {@link #write} made of a {@link JsonView}, in which fractions are doubles. Not for a peer's text. */
    public static @Nullable Object readView(byte[] text) {
        return parse(
                CharBuffer.wrap(new String(text, UTF_8).toCharArray()), parser -> value(parser, parser.currentToken()));
    }

    /** @throws JsonMismatch if the text is not one well-formed value */
    static <T> @Nullable T parse(CharBuffer text, ValueReader<T> reader) {
        try (JsonParser parser = JSON.createParser(text.array(), text.arrayOffset(), text.length())) {
            if (parser.nextToken() == null) {
                throw new JsonMismatch("This is not valid JSON: it is empty.");
            }
            T value = reader.read(parser);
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

    /** The current token as a Long, a BigInteger or a BigDecimal. */
    static Number exactNumber(JsonParser parser) throws IOException {
        if (parser.currentToken() == JsonToken.VALUE_NUMBER_FLOAT) {
            return parser.getDecimalValue();
        }
        return parser.getNumberType() == JsonParser.NumberType.BIG_INTEGER
                ? parser.getBigIntegerValue()
                : Long.valueOf(parser.getLongValue());
    }

    /** The text as a JSON string. */
    static CharBuffer quote(CharSequence text) {
        StringBuilder json = new StringBuilder(text.length() + 2).append('"');
        JsonStringEncoder.getInstance().quoteAsString(text, json);
        return CharBuffer.wrap(json.append('"').toString().toCharArray());
    }

    private static @Nullable Object value(JsonParser parser, JsonToken token) throws IOException {

        return switch (token) {
            case START_OBJECT -> {
                Map<String, @Nullable Object> members = new LinkedHashMap<>();
                for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
                    members.put(name, value(parser, parser.nextToken()));
                }
                yield members;
            }
            case START_ARRAY -> {
                List<@Nullable Object> elements = new ArrayList<>();
                for (JsonToken next = parser.nextToken(); next != JsonToken.END_ARRAY; next = parser.nextToken()) {
                    elements.add(value(parser, next));
                }
                yield elements;
            }
            case VALUE_STRING -> parser.getText();
            case VALUE_NUMBER_INT -> exactNumber(parser);
            case VALUE_NUMBER_FLOAT -> parser.getDoubleValue();

            case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
            default -> null;
        };
    }

    /** A payload that holds no envelope tag. */
    static Message write(@Nullable Object tree) {
        return write(tree, Integer.MAX_VALUE).orElseThrow();
    }

    /** Empty if it would have more bytes than this, in which case no more than those are made. */
    static Optional<Message> write(@Nullable Object tree, long limit) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(64) {
            @Override
            public void write(byte[] more, int from, int length) {
                if (count + (long) length > limit) {
                    throw new BufferOverflowException();
                }
                super.write(more, from, length);
            }
        };
        try (JsonGenerator out = JSON.createGenerator(bytes)) {
            write(tree, out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (BufferOverflowException tooLong) {
            return Optional.empty();
        }
        Message message = Message.of(bytes.toByteArray());
        // In JSON an angle bracket can stand only in a string, where the escape means the same.
        return Optional.of(
                        message.holdsEnvelopeTag() ? Message.of(message.text().replace("<", "\\u003c")) : message)
                .filter(safe -> safe.length() <= limit);
    }

    /** A size that a value's own text does not exceed, with its comma or colon, and without what it holds. */
    static long mostBytesOf(@Nullable Object value) {
        if (value instanceof String text) {
            return 3 + LONGEST_ESCAPE * text.length();
        }
        return value instanceof BigDecimal || value instanceof BigInteger
                ? 1 + value.toString().length()
                : LONGEST_DOUBLE;
    }

    /** About the size of a tree's text. */
    static long roughBytesOf(@Nullable Object tree) {
        long bytes = 4;
        if (tree instanceof Map<?, ?> members) {
            for (Map.Entry<?, ?> member : members.entrySet()) {
                bytes += roughBytesOf(member.getKey()) + roughBytesOf(member.getValue());
            }
        } else if (tree instanceof List<?> elements) {
            for (Object element : elements) {
                bytes += roughBytesOf(element);
            }
        }
        return tree instanceof String text ? bytes + text.length() : bytes;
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
