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
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;
import org.simsa.spi.json.JsonTree;

/** Parses JSON, and writes it from a tree of maps, lists, strings, booleans, numbers and null. */
public final class JsonText {
    static final int DEEPEST = 100;

    private static final long LONGEST_ESCAPE = 6;
    static final int LONGEST_DOUBLE = 26;

    /** Senders choose the names, so Jackson is not to remember them: it would copy its table for each new one. */
    private static final JsonFactory JSON = new JsonFactoryBuilder()
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .streamReadConstraints(
                    StreamReadConstraints.builder().maxNestingDepth(DEEPEST + 2).build())
            .build();

    private static final JsonTree.Rules VIEW = new JsonTree.Rules(
            Integer.MAX_VALUE,
            Long.MAX_VALUE,
            parser -> parser.currentToken() == JsonToken.VALUE_NUMBER_INT
                    ? exactNumber(parser)
                    : Double.valueOf(parser.getDoubleValue()));

    private JsonText() {}

    /** Makes something of a value, from its first token to its last. */
    interface ValueReader<T> {
        @Nullable
        T read(JsonParser parser) throws IOException;
    }

    /** Reads back what {@link #write} made of a {@link JsonView}, in which fractions are doubles. Not for a peer's text. */
    public static @Nullable Object readView(byte[] text) {
        return readView(new String(text, UTF_8));
    }

    public static @Nullable Object readView(String text) {
        return parse(CharBuffer.wrap(text.toCharArray()), parser -> JsonTree.read(parser, text.length(), VIEW));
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

    /** A payload that holds no envelope tag. */
    public static Message write(@Nullable Object tree) {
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
            JsonTree.write(out, tree, (to, other) -> to.writeRawValue(String.valueOf(other)));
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
    public static long roughBytesOf(@Nullable Object tree) {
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
}
