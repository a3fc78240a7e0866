package org.simsa.classroom.process;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * A push that has compiled.
 *
 * @param name as in {@code @ModuleInfo}
 * @param folder holds {@code 0.jar} with the module, and then its libraries
 */
public record ModuleBuild(String name, String className, Path folder, int jars) {

    private static final String PAGE = "simsa-page/";
    private static final int LARGEST_FILE = 12 << 20;

    /** Empty if there is none, or it unpacks to more than any push may hold. */
    public Optional<byte[]> pageFile(String path) throws IOException {
        try (ZipFile jar = new ZipFile(folder.resolve("0.jar").toFile())) {
            ZipEntry entry = jar.getEntry(PAGE + path);
            if (entry == null || entry.isDirectory()) {
                return Optional.empty();
            }
            return Optional.of(jar.getInputStream(entry).readNBytes(LARGEST_FILE + 1))
                    .filter(bytes -> bytes.length <= LARGEST_FILE);
        }
    }
}
