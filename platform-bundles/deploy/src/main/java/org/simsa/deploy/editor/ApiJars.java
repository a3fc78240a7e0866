package org.simsa.deploy.editor;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.Collections;
import java.util.Comparator;
import java.util.Enumeration;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.osgi.framework.Bundle;

/** The module API and its sources, copied from the core bundle into the home, so that the home can be moved. */
final class ApiJars {
    static final String CLASSES = "data/editor/simsa-api.jar";
    static final String SOURCES = "data/editor/simsa-api-sources.jar";

    private static final String PACKAGE = "org/simsa/api";
    /** The same API gives the same bytes, so a restart does not make the editor index it again. */
    private static final LocalDateTime ENTRY_TIME = LocalDateTime.of(2000, 1, 1, 0, 0);

    private ApiJars() {}

    static boolean existIn(Path home) {
        return Files.exists(home.resolve(CLASSES)) && Files.exists(home.resolve(SOURCES));
    }

    static void write(Bundle core, Path home) throws IOException {
        GeneratedFiles.replace(home.resolve(CLASSES), jar(core, "/", "*.class"));
        GeneratedFiles.replace(home.resolve(SOURCES), jar(core, "/OSGI-OPT/src/", "*.java"));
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
