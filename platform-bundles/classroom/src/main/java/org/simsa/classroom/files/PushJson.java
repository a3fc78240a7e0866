package org.simsa.classroom.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStreamWriter;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Base64;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.simsa.forms.Json;

/** The JSON form of a push. It is read and written as a stream, so that only the files take memory. */
public final class PushJson {

    private static final byte[] BYTE_ORDER_MARK = "\uFEFF".getBytes(UTF_8);

    private static final JsonFactory FACTORY = new JsonFactoryBuilder()
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(Json.MAX_DEPTH)
                    .maxStringLength(Integer.MAX_VALUE)
                    .build())
            .build();

    private final SortedMap<String, byte[]> texts = new TreeMap<>();
    private final SortedMap<String, byte[]> binary = new TreeMap<>();
    private final JsonParser parser;
    private final long mostBytes;
    private long size;

    private PushJson(JsonParser parser, long mostBytes) {
        this.parser = parser;
        this.mostBytes = mostBytes;
    }

    /** @throws ClassFailure if the body is no push, or the files are too many or too large */
    public static PushedFiles read(byte[] body, long mostBytes) {
        int mark = BYTE_ORDER_MARK.length;
        int start = body.length >= mark && Arrays.equals(body, 0, mark, BYTE_ORDER_MARK, 0, mark) ? mark : 0;
        Reader text = new InputStreamReader(new ByteArrayInputStream(body, start, body.length), UTF_8.newDecoder());
        try (JsonParser parser = FACTORY.createParser(text)) {
            return new PushJson(parser, mostBytes).readPush();
        } catch (CharacterCodingException e) {
            throw new ClassFailure(400, "The body must be JSON in UTF-8.");
        } catch (JsonProcessingException e) {
            throw new ClassFailure(
                    400,
                    e.getLocation() == null
                            ? "JSON may be nested " + Json.MAX_DEPTH + " deep, and a name or number must be short."
                            : "This is not valid JSON, near character "
                                    + e.getLocation().getCharOffset() + ".");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private PushedFiles readPush() throws IOException {
        if (parser.nextToken() != JsonToken.START_OBJECT) {
            throw new ClassFailure(400, "A JSON object was expected.");
        }
        for (String member = parser.nextFieldName(); member != null; member = parser.nextFieldName()) {
            if (parser.nextToken() == JsonToken.START_OBJECT && (member.equals("files") || member.equals("binary"))) {
                readFiles(member.equals("binary"));
            } else {
                parser.skipChildren();
            }
        }
        if (parser.nextToken() != null) {
            throw new ClassFailure(400, "More text follows the JSON value.");
        }
        binary.forEach((path, bytes) -> {
            if (texts.put(path, bytes) != null) {
                throw PushedFiles.badPath(path, "is there twice");
            }
        });
        return PushedFiles.of(texts);
    }

    /** Of two members with one name, the later counts. */
    private void readFiles(boolean base64) throws IOException {
        Map<String, byte[]> files = base64 ? binary : texts;
        files.values().forEach(bytes -> size -= bytes.length);
        files.clear();
        for (String path = parser.nextFieldName(); path != null; path = parser.nextFieldName()) {
            if (parser.nextToken() != JsonToken.VALUE_STRING) {
                throw PushedFiles.badPath(path, "needs a string as its content");
            }
            if (!base64 && parser.getTextLength() > mostBytes) {
                throw PushedFiles.tooLarge(mostBytes);
            }
            byte[] bytes = base64 ? decode(path, stringIn(ISO_8859_1)) : stringIn(UTF_8);
            byte[] earlier = files.put(path, bytes);
            size += bytes.length - (earlier == null ? 0 : earlier.length);
            if (size > mostBytes || texts.size() + binary.size() > PushedFiles.MOST_FILES) {
                throw PushedFiles.tooLarge(mostBytes);
            }
        }
    }

    /** Without making a String, which would be two more copies. */
    private byte[] stringIn(Charset charset) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(parser.getTextLength());
        try (Writer writer = new OutputStreamWriter(bytes, charset)) {
            parser.getText(writer);
        }
        return bytes.toByteArray();
    }

    private static byte[] decode(String path, byte[] base64) {
        int length = 0;
        for (byte b : base64) {
            if (b != ' ' && (b < '\t' || b > '\r')) {
                base64[length++] = b;
            }
        }
        try {
            return Base64.getDecoder().decode(length == base64.length ? base64 : Arrays.copyOf(base64, length));
        } catch (IllegalArgumentException e) {
            throw PushedFiles.badPath(path, "has content that is not Base64");
        }
    }

    /** What is UTF-8 text goes under {@code files}, and the rest under {@code binary}. */
    public static byte[] write(PushedFiles files, long version) {
        SortedMap<String, byte[]> binary = new TreeMap<>();
        int size =
                files.byPath().values().stream().mapToInt(bytes -> bytes.length).sum();
        ByteArrayOutputStream json = new ByteArrayOutputStream(size + size / 2);
        try (JsonGenerator out = FACTORY.createGenerator(json)) {
            out.writeStartObject();
            out.writeObjectFieldStart("files");
            for (Map.Entry<String, byte[]> file : files.byPath().entrySet()) {
                if (travelsAsText(file.getValue())) {
                    out.writeFieldName(file.getKey());
                    out.writeUTF8String(file.getValue(), 0, file.getValue().length);
                } else {
                    binary.put(file.getKey(), file.getValue());
                }
            }
            out.writeEndObject();
            out.writeObjectFieldStart("binary");
            for (Map.Entry<String, byte[]> file : binary.entrySet()) {
                out.writeBinaryField(file.getKey(), file.getValue());
            }
            out.writeEndObject();
            out.writeNumberField("version", version);
            out.writeEndObject();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return json.toByteArray();
    }

    /** A control character takes six bytes in JSON, so a file that is full of them does not. */
    private static boolean travelsAsText(byte[] bytes) {
        int controls = 0;
        for (byte b : bytes) {
            controls += b >= 0 && b < ' ' && b != '\t' && b != '\n' && b != '\r' ? 1 : 0;
        }
        return controls <= Math.max(64, bytes.length / 32)
                && PushedFiles.textOf(bytes).isPresent();
    }
}
