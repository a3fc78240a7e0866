package org.simsa.classroom.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.simsa.forms.Json;
import org.simsa.spi.guard.AtomicFiles;

/** Reads and writes the small files of a class. */
public final class ClassFiles {

    private static final String FORMAT = "1";

    private ClassFiles() {}

    /** Empty if there is no such file. */
    static Map<String, Object> read(Path file) throws IOException {
        if (!Files.exists(file)) {
            return Map.of();
        }
        Map<String, Object> content;
        try {
            content = Json.readObject(new String(Files.readAllBytes(file), UTF_8));
        } catch (IllegalArgumentException e) {
            throw new IOException(file + " is damaged. " + e.getMessage(), e);
        }
        if (!Json.text(content.get("format")).equals(FORMAT)) {
            throw new IOException(file + " has a format that this release does not know.");
        }
        return content;
    }

    static void write(Path file, Map<String, Object> content) throws IOException {
        Map<String, Object> whole = Json.of("format", new Json.Numeral(FORMAT));
        whole.putAll(content);
        AtomicFiles.write(file, (Json.write(whole) + "\n").getBytes(UTF_8));
    }

    static List<Map<String, Object>> objects(@Nullable Object array) {
        return array instanceof List<?> items ? items.stream().map(Json::object).toList() : List.of();
    }

    /** 0 for anything but a whole number. */
    public static long number(@Nullable Object value) {
        return Json.text(value).matches("\\d{1,18}") ? Long.parseLong(Json.text(value)) : 0;
    }

    /** Where the system has such rights, as {@code rwx------}. */
    public static Path permit(Path path, String rights) throws IOException {
        if (path.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            Files.setPosixFilePermissions(path, PosixFilePermissions.fromString(rights));
        }
        return path;
    }
}
