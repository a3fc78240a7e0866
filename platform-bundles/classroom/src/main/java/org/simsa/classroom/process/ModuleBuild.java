package org.simsa.classroom.process;

import java.io.DataInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.simsa.classroom.data.BuildFacts;
import org.simsa.classroom.files.ClassFiles;
import org.simsa.spi.guard.FileTrees;

/**
 * A compiled version on disk, where a JVM can load it.
 *
 * @param folder holds {@code 0.jar} with the module, and then its libraries
 */
public record ModuleBuild(BuildFacts facts, Path folder) {

    private static final String PAGE = "simsa-page/";

    /** A pushed jar can unpack to far more than its size, and several pages are served at once. */
    private static final long LARGEST_FILE =
            Math.min(12 << 20, Runtime.getRuntime().maxMemory() / 24);

    /** Many students may wake at once, and their jars would not fit in the heap together. */
    private static final Semaphore JARS_IN_MEMORY = new Semaphore(2, true);

    /** Makes a folder for one in the given folder. */
    private static Path newFolder(Path parent) throws IOException {
        // The sandbox's user may be another than the server's. A folder further up keeps everyone else out.
        ClassFiles.permit(Files.createDirectories(parent), "rwxr-xr-x");
        return ClassFiles.permit(Files.createTempDirectory(parent, "build"), "rwxr-xr-x");
    }

    /**
     * Writes the jars to a new folder in the given one.
     *
     * @param jars gives each by its number, or nothing if it is lost
     */
    public static Optional<ModuleBuild> write(BuildFacts facts, IntFunction<Optional<byte[]>> jars, Path parent)
            throws IOException {
        ModuleBuild build = new ModuleBuild(facts, newFolder(parent));
        int written = 0;
        JARS_IN_MEMORY.acquireUninterruptibly();
        try {
            for (Path file : build.jars()) {
                Optional<byte[]> jar = jars.apply(written);
                if (jar.isEmpty()) {
                    return Optional.empty();
                }
                ClassFiles.permit(Files.write(file, jar.get()), "rw-r--r--");
                written++;
            }
            return Optional.of(build);
        } finally {
            JARS_IN_MEMORY.release();
            if (written < facts.jars()) {
                build.discard();
            }
        }
    }

    public List<Path> jars() {
        return IntStream.range(0, facts.jars())
                .mapToObj(number -> folder.resolve(number + ".jar"))
                .toList();
    }

    public void discard() {
        FileTrees.discard(folder);
    }

    /** The same, knowing whether it has a page. */
    ModuleBuild inspected() throws IOException {
        return new ModuleBuild(facts.withPage(pageFile("index.html").isPresent()), folder);
    }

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
