package org.simsa.classroom.process;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.simsa.classroom.files.ClassFiles;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.FileTrees;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A class-data-sharing archive, from which a student's JVM maps the server's classes instead of loading them. It is
 * made once, by a JVM that runs no pushed code. A JVM ignores an archive that no longer fits its jars.
 */
final class ClassArchive implements AutoCloseable {

    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.class");
    private static final JvmPlan PLAN = new JvmPlan("rehearsal", 64L << 20, 64, 1L << 20, Map.of(), 0);
    private static final String FILE = "classes.jsa";

    /** The JVM that was started first should not have to share the processor with this. */
    private static final Duration DELAY = Duration.ofSeconds(3);

    private final ScheduledExecutorService maker =
            Executors.newSingleThreadScheduledExecutor(ClassThreads.named("archive"));
    private final AtomicBoolean planned = new AtomicBoolean();
    private final ChildLauncher launcher;
    private final Path distribution;
    private final Path folder;
    private volatile boolean made;

    ClassArchive(ChildLauncher launcher, Path distribution, Path folder) {
        this.launcher = launcher;
        this.distribution = distribution;
        this.folder = folder;
    }

    /**
     * Empty until it has been made, which the first call sees to.
     *
     * @param within the same for every call, since the archive holds the paths of the jars
     */
    Optional<Path> file(Optional<Bubblewrap> within) {
        if (!planned.getAndSet(true)) {
            try {
                maker.schedule(() -> make(within), DELAY.toMillis(), TimeUnit.MILLISECONDS);
            } catch (RejectedExecutionException stopping) {
                return Optional.empty();
            }
        }
        return Optional.of(folder.resolve(FILE)).filter(file -> made && Files.exists(file));
    }

    private void make(Optional<Bubblewrap> within) {
        Path output = folder.resolve("new");
        try {
            FileTrees.discard(folder);
            permit(Files.createDirectories(folder), "rwx------");
            // The sandbox's user may be another than the server's. The folder above keeps everyone else out.
            permit(Files.createDirectory(output), "rwxrwxrwx");
            Path seen = within.isPresent() ? Bubblewrap.OUTPUT : output;
            List<String> options = List.of("-XX:ArchiveClassesAtExit=" + seen.resolve(FILE));
            Optional<String> failure = launcher.failureOf(
                    within.isPresent()
                            ? within.get().jvmWritingTo(output, PLAN, options)
                            : JavaCommand.of(PLAN, distribution, options));
            if (failure.isPresent()) {
                throw new IOException(failure.get());
            }
            permit(output.resolve(FILE), "rw-r--r--");
            Files.move(output.resolve(FILE), folder.resolve(FILE), StandardCopyOption.ATOMIC_MOVE);
            made = true;
        } catch (IOException e) {
            if (!maker.isShutdown()) {
                LOG.info("Students' JVMs start more slowly, with no class archive: {}", Printable.of(e.toString()));
            }
        } finally {
            FileTrees.discard(output);
        }
    }

    private static void permit(Path path, String permissions) throws IOException {
        ClassFiles.permit(path, permissions);
        if (!path.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            // Windows would not delete a read-only file.
            Files.setAttribute(path, "dos:readonly", false);
        }
    }

    /** Ends the JVM that is making it. */
    @Override
    public void close() {
        maker.shutdownNow();
        try {
            maker.awaitTermination(2, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
