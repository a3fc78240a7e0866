package org.simsa.deploy.folder;

import static java.nio.file.StandardWatchEventKinds.ENTRY_CREATE;
import static java.nio.file.StandardWatchEventKinds.ENTRY_DELETE;
import static java.nio.file.StandardWatchEventKinds.ENTRY_MODIFY;

import java.io.IOException;
import java.nio.file.ClosedWatchServiceException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.simsa.deploy.artifact.FileNames;
import org.simsa.deploy.artifact.ModuleFolder;
import org.simsa.spi.guard.Daemons;
import org.simsa.spi.guard.FileTrees;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The deploy folder on disk. */
final class DeployDirectory implements AutoCloseable {
    /** What changes when a file is written. A rename changes none of it. A folder's identity is the stamps of its files. */
    record Stamp(long size, FileTime modified, @Nullable Object identity) {}

    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.deploy");

    private final Path path;
    private @Nullable WatchService watcher;
    private boolean unreadable;

    DeployDirectory(Path path) throws IOException {
        this.path = Files.createDirectories(path);
    }

    Path resolve(String name) {
        return FileNames.resolve(path, name);
    }

    /** The files that are meant for deployment; empty if the folder cannot be read, which must not stop anything. */
    Optional<Map<String, Stamp>> list() {
        Map<String, Stamp> files = new HashMap<>();
        try (DirectoryStream<Path> entries = Files.newDirectoryStream(path)) {
            for (Path entry : entries) {
                String name = FileNames.of(entry);
                if (!FileNames.isHidden(name) && Files.isDirectory(entry)) {
                    folderStamp(entry).ifPresent(stamp -> files.put(name + "/", stamp));
                } else if (FileNames.isMeantForDeployment(name)) {
                    stamp(entry).ifPresent(stamp -> files.put(name, stamp));
                }
            }
        } catch (IOException | DirectoryIteratorException e) {
            if (!unreadable) {
                LOG.warn("The deploy folder cannot be read, so what runs stays as it is: {}", e.toString());
            }
            unreadable = true;
            return Optional.empty();
        }
        unreadable = false;
        return Optional.of(files);
    }

    /** Names each file that the system says was touched. Some systems say it late or never, so list the folder too. */
    void watch(Consumer<String> onTouched) {
        try {
            WatchService service = path.getFileSystem().newWatchService();
            watcher = service;
            path.register(service, ENTRY_CREATE, ENTRY_MODIFY, ENTRY_DELETE);
            Daemons.named("simsa-deploy-watch")
                    .newThread(() -> relay(service, onTouched))
                    .start();
        } catch (IOException | UnsupportedOperationException e) {
            LOG.debug("The deploy folder is polled only", e);
        }
    }

    /** Copies a file in under a hidden name, so that it is never seen half-written; unless it is in the folder. */
    Path copyBeside(Path file) throws IOException {
        Path target = resolve(FileNames.of(file));
        if (Files.exists(target) && Files.isSameFile(file, target)) {
            return target;
        }
        Path draft = path.resolve("." + UUID.randomUUID() + ".part");
        try {
            if (!Files.isDirectory(file)) {
                return Files.copy(file, draft);
            }
            for (Map.Entry<String, ModuleFolder.Item> item :
                    ModuleFolder.list(file).entrySet()) {
                Path copy = draft.resolve(file.relativize(item.getValue().path()));
                Files.createDirectories(copy.getParent());
                Files.copy(item.getValue().path(), copy);
            }
            return draft;
        } catch (IOException e) {
            FileTrees.delete(draft);
            throw e;
        }
    }

    /** Gives what {@link #copyBeside} returned its name. */
    void moveIn(Path draft, String name) throws IOException {
        Path target = resolve(name);
        if (draft.equals(target)) {
            return;
        }
        Path replaced = draft.resolveSibling(draft.getFileName() + ".old");
        try {
            if (Files.isDirectory(target) && Files.isDirectory(draft)) {
                Files.move(target, replaced, StandardCopyOption.ATOMIC_MOVE);
            }
            Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
            FileTrees.delete(replaced);
        } finally {
            FileTrees.delete(draft);
        }
    }

    /** Empty for a folder with no source file in it. */
    private static Optional<Stamp> folderStamp(Path folder) {
        Map<String, ModuleFolder.Item> files = ModuleFolder.list(folder);
        Map<String, Stamp> stamps = new HashMap<>();
        files.forEach((name, item) -> stamps.put(name, new Stamp(item.size(), item.modified(), item.identity())));
        return files.values().stream()
                .map(ModuleFolder.Item::modified)
                .max(Comparator.naturalOrder())
                .filter(newest -> ModuleFolder.hasSource(files))
                .map(newest -> new Stamp(files.size(), newest, stamps));
    }

    @Override
    public void close() {
        try {
            if (watcher != null) {
                watcher.close();
            }
        } catch (IOException e) {
            LOG.debug("The watch on the deploy folder did not close", e);
        }
    }

    private static void relay(WatchService service, Consumer<String> onTouched) {
        try {
            while (true) {
                WatchKey key = service.take();
                key.pollEvents().forEach(event -> onTouched.accept(String.valueOf(event.context())));
                key.reset();
            }
        } catch (InterruptedException | ClosedWatchServiceException e) {
            LOG.debug("The deploy folder is no longer watched");
        }
    }

    private static Optional<Stamp> stamp(Path file) {
        try {
            BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
            return attributes.isRegularFile()
                    ? Optional.of(new Stamp(attributes.size(), attributes.lastModifiedTime(), attributes.fileKey()))
                    : Optional.empty();
        } catch (IOException e) {
            // Gone since it was listed, or a link to nothing.
            return Optional.empty();
        }
    }
}
