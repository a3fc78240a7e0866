package org.simsa.deploy.editor;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Enumeration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.osgi.framework.Bundle;
import org.osgi.framework.FrameworkUtil;
import org.simsa.api.SimsaModule;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes files into the home, but never over a person's changes: a copy of each tells what the server last wrote. */
final class GeneratedFiles {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.deploy");
    static final String API_CLASSES = "data/editor/simsa-api.jar";
    static final String API_SOURCES = "data/editor/simsa-api-sources.jar";

    private static final String PACKAGE = "org/simsa/api";
    /** The same API gives the same bytes, so a restart does not make the editor index it again. */
    private static final LocalDateTime ENTRY_TIME = LocalDateTime.of(2000, 1, 1, 0, 0);

    private final Path home;
    private final Map<String, String> offered = new HashMap<>();

    private boolean apiWritten;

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
    private static void replace(Path file, byte[] content) throws IOException {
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

    /** Copies the module API and its sources from the core bundle, so that the home can be moved. */
    void offerApi() throws IOException {
        if (!apiWritten || !Files.exists(home.resolve(API_CLASSES)) || !Files.exists(home.resolve(API_SOURCES))) {
            Bundle core = FrameworkUtil.getBundle(SimsaModule.class);
            replace(home.resolve(API_CLASSES), jar(core, "/", "*.class"));
            replace(home.resolve(API_SOURCES), jar(core, "/OSGI-OPT/src/", "*.java"));
            apiWritten = true;
        }
    }

    private static byte[] jar(Bundle core, String root, String pattern) throws IOException {
        Enumeration<URL> found = core.findEntries(root + PACKAGE, pattern, true);
        if (found == null) {
            throw new IOException("The core bundle has no " + root + PACKAGE);
        }
        List<URL> files = Collections.list(found);
        files.sort(Comparator.comparing(URL::getPath));
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream jar = new ZipOutputStream(bytes)) {
            for (URL file : files) {
                ZipEntry entry = new ZipEntry(file.getPath().substring(root.length()));
                entry.setTimeLocal(ENTRY_TIME);
                jar.putNextEntry(entry);
                try (InputStream content = file.openStream()) {
                    content.transferTo(jar);
                }
            }
        }
        return bytes.toByteArray();
    }
}
