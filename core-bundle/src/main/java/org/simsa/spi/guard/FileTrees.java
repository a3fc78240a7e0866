package org.simsa.spi.guard;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** Deletes folders. */
public final class FileTrees {
    private FileTrees() {}

    /**
     * Deletes the folder or file, if there is one, with all that it holds. It follows no link.
     *
     * @throws IOException the first failure, after deleting all that can be
     */
    public static void delete(Path root) throws IOException {
        if (!Files.exists(root, LinkOption.NOFOLLOW_LINKS)) {
            return;
        }
        try (Stream<Path> all = Files.walk(root)) {
            List<Path> left = all.sorted(Comparator.reverseOrder())
                    .filter(each -> !each.toFile().delete())
                    .toList();
            // Again, for the reason.
            for (Path each : left) {
                Files.deleteIfExists(each);
            }
        }
    }

    /** For scratch files, which Windows keeps while a JVM has them open. A failure is only logged. */
    public static void discard(Path root) {
        try {
            delete(root);
        } catch (IOException | UncheckedIOException e) {
            LoggerFactory.getLogger("org.simsa").debug("{} stays for now", root, e);
        }
    }
}
