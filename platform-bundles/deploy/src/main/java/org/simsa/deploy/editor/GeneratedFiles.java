package org.simsa.deploy.editor;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes files into the home, but never over a person's changes: a copy of each tells what the server last wrote. */
final class GeneratedFiles {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.deploy");

    private final Path home;
    private final Map<String, String> offered = new HashMap<>();

    GeneratedFiles(Path home) {
        this.home = home;
    }

    /** @param name relative to the home */
    void offer(String name, String text) throws IOException {
        Path file = home.resolve(name);
        if (text.equals(offered.get(name)) && Files.exists(file)) {
            return;
        }
        Path copy = home.resolve("data/editor/written").resolve(name + ".txt");
        byte[] content = text.getBytes(UTF_8);
        if (!Files.exists(file) || holds(file, content) || (Files.exists(copy) && Files.mismatch(file, copy) < 0)) {
            replace(file, content);
            replace(copy, content);
        } else if (Files.exists(copy) && !holds(copy, content)) {
            LOG.info("{} in the home was edited, so it is not updated. Delete it to get a new one.", name);
        }
        offered.put(name, text);
    }

    /** In one step, and only if the content differs. */
    static void replace(Path file, byte[] content) throws IOException {
        if (!holds(file, content)) {
            Files.createDirectories(Objects.requireNonNull(file.getParent()));
            Path draft = file.resolveSibling(file.getFileName() + ".part");
            try {
                Files.move(Files.write(draft, content), file, StandardCopyOption.ATOMIC_MOVE);
            } finally {
                Files.deleteIfExists(draft);
            }
        }
    }

    private static boolean holds(Path file, byte[] content) throws IOException {
        return Files.exists(file) && Arrays.equals(Files.readAllBytes(file), content);
    }
}
