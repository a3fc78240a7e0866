package org.simsa.deploy.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.simsa.deploy.artifact.Artifact;
import org.simsa.deploy.artifact.DeployException;
import org.simsa.spi.guard.AtomicFiles;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The files that must not start because they harmed the server, which keeps one module from causing a crash loop. Each
 * has a note in {@code data/set-aside/}, named after its digest, so a changed file is tried. Callable from any thread.
 */
public final class SetAsideFiles {
    /** Starts a bundle. */
    interface Start {
        void run() throws DeployException;
    }

    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.deploy");

    /** Marks a start that is under way. Native code, or reflection, can end the process without a word. */
    private static final String STARTING = ".starting";

    private final Map<String, String> reasons = new ConcurrentHashMap<>();
    private final Set<String> interrupted = ConcurrentHashMap.newKeySet();
    private final Set<String> underWay = ConcurrentHashMap.newKeySet();
    private final Object oneAtATime = new Object();
    private final Path folder;
    private volatile boolean closed;

    public SetAsideFiles(Path folder) throws IOException {
        this.folder = Files.createDirectories(folder);
        try (DirectoryStream<Path> notes = Files.newDirectoryStream(folder)) {
            for (Path note : notes) {
                String name = note.getFileName().toString();
                if (name.endsWith(STARTING)) {
                    interrupted.add(name.replace(STARTING, ""));
                } else {
                    reasons.put(name, new String(Files.readAllBytes(note), UTF_8));
                }
            }
        }
    }

    /** Why the artifact is set aside, as a sentence about "it". */
    public Optional<String> reason(Artifact artifact) {
        return Optional.ofNullable(reasons.get(artifact.digest()));
    }

    /** Blocks until the note is on disk, since the process may end next. */
    void add(Artifact artifact, String reason) {
        reasons.put(artifact.digest(), reason);
        write(artifact.digest(), reason);
    }

    public void remove(Artifact artifact) {
        if (reasons.remove(artifact.digest()) != null) {
            delete(artifact.digest());
        }
    }

    /** Runs the start so that a second death of the process during it sets the artifact aside. */
    void watch(Artifact artifact, Start start) throws DeployException {
        String digest = artifact.digest();
        underWay.add(digest);
        try {
            if (interrupted.remove(digest)) {
                // Several may have been starting then, or the power failed. Alone, the next death is this one's.
                synchronized (oneAtATime) {
                    write(digest, "it ended the last two runs while it was starting.");
                    start.run();
                }
            } else {
                mark(digest);
                start.run();
            }
        } finally {
            forget(digest);
        }
    }

    /** An orderly stop is no file's fault. */
    void close() {
        closed = true;
        underWay.forEach(this::forget);
    }

    private synchronized void forget(String digest) {
        underWay.remove(digest);
        delete(digest + STARTING);
        if (!reasons.containsKey(digest)) {
            delete(digest);
        }
    }

    /** Not forced to disk: it has to outlast the process, and not the machine. */
    private void mark(String digest) {
        try {
            Files.write(folder.resolve(digest + STARTING), new byte[0]);
        } catch (IOException e) {
            LOG.debug("A start goes unmarked", e);
        }
    }

    private synchronized void write(String digest, String reason) {
        try {
            if (!closed || reasons.containsKey(digest)) {
                AtomicFiles.write(folder.resolve(digest), reason.getBytes(UTF_8));
            }
        } catch (IOException e) {
            LOG.warn("The next start will not know which file to set aside: {}", e.toString());
        }
    }

    private void delete(String name) {
        try {
            Files.deleteIfExists(folder.resolve(name));
        } catch (IOException e) {
            LOG.warn("A file may be set aside at the next start without cause: {}", e.toString());
        }
    }
}
