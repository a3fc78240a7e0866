package org.simsa.store.jdbc;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Watches a database and its write-ahead log. SQLite pairs the two by name alone, so it would play the log of a
 * database that was replaced into the one that took its place, and ruin that.
 */
final class SqliteFiles {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.store");
    private static final Object MISSING = "missing";

    private record Pair(Object database, Object log) {}

    private final Path database;
    private Pair last = new Pair(MISSING, MISSING);

    SqliteFiles(Path database) {
        this.database = database;
    }

    /** Identifies the files that are there now, after setting aside a log that is another database's. */
    synchronized Object look() throws IOException {
        Pair now = new Pair(identityOf(database), identityOf(beside("-wal")));
        if (now.database().equals(MISSING)) {
            return now;
        }
        if (!now.database().equals(last.database())
                && now.log().equals(last.log())
                && !now.log().equals(MISSING)) {
            Files.move(beside("-wal"), beside("-wal.old"), StandardCopyOption.REPLACE_EXISTING);
            Files.deleteIfExists(beside("-shm"));
            LOG.warn("{} is another file now. The former one's last writes are in {}.", database, beside("-wal.old"));
            now = new Pair(now.database(), MISSING);
        }
        last = now;
        return now;
    }

    private Path beside(String suffix) {
        return database.resolveSibling(database.getFileName() + suffix);
    }

    private static Object identityOf(Path path) throws IOException {
        try {
            return Objects.requireNonNullElse(
                    Files.readAttributes(path, BasicFileAttributes.class).fileKey(), path);
        } catch (NoSuchFileException e) {
            return MISSING;
        }
    }
}
