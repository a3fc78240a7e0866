package org.simsa.classroom.process;

import java.io.DataInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * A push that has compiled.
 *
 * @param name as in {@code @ModuleInfo}; empty for a library or a service
 * @param folder holds {@code 0.jar} with the module, and then its libraries
 * @param exports whether the student's other projects can use its packages
 */
public record ModuleBuild(
        String name, String className, Path folder, int jars, boolean needsFramework, boolean exports) {

    private static final String PAGE = "simsa-page/";

    /** A pushed jar can unpack to far more than its size, and several pages are served at once. */
    private static final long LARGEST_FILE =
            Math.min(12 << 20, Runtime.getRuntime().maxMemory() / 24);

    Path bundle() {
        return folder.resolve("0.jar");
    }

    /** Empty if there is none, or it unpacks to more than any push may hold. */
    public Optional<byte[]> pageFile(String path) throws IOException {
        try (ZipFile jar = new ZipFile(bundle().toFile())) {
            ZipEntry entry = jar.getEntry(PAGE + path);
            if (entry == null || entry.isDirectory() || entry.getSize() > LARGEST_FILE) {
                return Optional.empty();
            }
            byte[] bytes = new byte[(int) entry.getSize()];
            new DataInputStream(jar.getInputStream(entry)).readFully(bytes);
            return Optional.of(bytes);
        }
    }
}
