package org.simsa.classroom.files;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.jspecify.annotations.Nullable;
import org.simsa.forms.Json;

/** Helps with the numbers and the files that a class is given. */
public final class ClassFiles {

    private ClassFiles() {}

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
