package org.simsa.classroom.data;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.simsa.forms.Json;

/** Reads the files in which release 1.1.0 kept a class. Each method names the file if it fails. */
final class OldClassFiles {
    private static final int STORE_MARK = 0x53494d53;

    private OldClassFiles() {}

    /** Empty if there is no such file. */
    static Map<String, Object> json(Path file) throws IOException {
        if (!Files.exists(file)) {
            return Map.of();
        }
        Map<String, Object> content;
        try {
            content = Json.readObject(new String(Files.readAllBytes(file), UTF_8));
        } catch (IllegalArgumentException e) {
            throw new IOException(file + " is damaged. " + e.getMessage(), e);
        }
        if (!Json.text(content.get("format")).equals("1")) {
            throw new IOException(file + " has a format that this release does not know.");
        }
        return content;
    }

    static List<Map<String, Object>> objects(@Nullable Object array) {
        return array instanceof List<?> items ? items.stream().map(Json::object).toList() : List.of();
    }

    /** The bytes {@code SIMS}, the text {@code store-1}, a count, and each name, length and value, as a DataOutput wrote them. */
    static Map<String, byte[]> store(Path file) throws IOException {
        Map<String, byte[]> values = new LinkedHashMap<>();
        if (!Files.exists(file)) {
            return values;
        }
        byte[] bytes = Files.readAllBytes(file);
        try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes))) {
            if (in.readInt() != STORE_MARK || !in.readUTF().equals("store-1")) {
                throw new IOException("it does not start as a store does");
            }
            for (int left = Objects.checkIndex(in.readInt(), bytes.length); left > 0; left--) {
                String name = in.readUTF();
                byte[] value = new byte[Objects.checkIndex(in.readInt(), bytes.length)];
                in.readFully(value);
                if (!name.contains("\n")) {
                    throw new IOException("a value has no key");
                }
                values.put(name, value);
            }
            if (in.available() > 0) {
                throw new IOException("it has more values than it says");
            }
        } catch (IOException | IndexOutOfBoundsException e) {
            throw new IOException(file + " is damaged (" + e + ").", e);
        }
        return values;
    }
}
