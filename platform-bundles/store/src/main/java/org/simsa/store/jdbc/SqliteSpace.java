package org.simsa.store.jdbc;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.SplittableRandom;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps enough disk space free for deletions. They are written to the log like any change, so a database that filled
 * the disk could never be emptied. It therefore stops growing a little earlier, and a reserve file keeps half of that
 * space from other programs.
 */
final class SqliteSpace {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.store");
    private static final long MAX_RESERVE_BYTES = 8 << 20;
    private static final long KEPT_LOG_BYTES = 64 << 20;
    private static final long MAX_PAGES = 0xfffffffeL;

    private final File database;
    private final File folder;
    private final File reserve;

    SqliteSpace(Path database) {
        this.database = database.toFile();
        this.folder = database.toAbsolutePath().resolveSibling(".").toFile();
        this.reserve = database.resolveSibling("reserve").toFile();
    }

    /** Zero where the file system does not tell its size. */
    private long reserveBytes() {
        return Math.min(MAX_RESERVE_BYTES, folder.getTotalSpace() / 10);
    }

    /** Deletes the reserve file when the disk is full, and writes it again when there is room. */
    synchronized void adjustReserve() {
        long size = reserveBytes();
        long free = folder.getUsableSpace();
        try {
            if (free < size / 2) {
                Files.deleteIfExists(reserve.toPath());
            } else if (reserve.length() < size && free >= size * 7 / 4) {
                // Not zeros, which a file system may store without using space.
                byte[] filling = new byte[(int) size];
                new SplittableRandom().nextBytes(filling);
                if (!reserve.exists()) {
                    Files.createFile(reserve.toPath(), OwnerOnly.attributes(reserve.toPath()));
                }
                Files.write(reserve.toPath(), filling);
            }
        } catch (IOException e) {
            LOG.debug("The reserve {} stays as it is: {}", reserve, e.toString());
        }
    }

    /** Sets how far the next transaction may grow the database. Pages that were freed can always be used again. */
    void limitGrowth(Connection connection) throws SQLException {
        adjustReserve();
        long size = reserveBytes();
        boolean tight = folder.getUsableSpace() < 2 * size;
        if (tight) {
            emptyLog(connection);
        }
        pragma(connection, "journal_size_limit = " + (tight ? size / 2 : KEPT_LOG_BYTES));
        long pages = pragma(connection, "page_count");
        long pageBytes = pragma(connection, "page_size");
        long most = Math.min(MAX_PAGES, pages + growthBytes(pages * pageBytes) / pageBytes);
        pragma(connection, "max_page_count = " + most);
    }

    /**
     * Throws if the disk is full. Once it was, more free space is required, so that the state does not flip back and
     * forth.
     */
    void requireRoom(Connection connection, boolean wasFull) throws SQLException {
        long pageBytes = pragma(connection, "page_size");
        long room = growthBytes(pragma(connection, "page_count") * pageBytes)
                + pragma(connection, "freelist_count") * pageBytes;
        if (room < (wasFull ? reserveBytes() : reserveBytes() / 16)) {
            throw new SQLException("the disk is full", FailureKind.NO_ROOM_STATE);
        }
    }

    private long growthBytes(long databaseBytes) {
        long size = reserveBytes();
        if (size == 0) {
            return Long.MAX_VALUE / 2;
        }
        long onlyInLog = Math.max(0, databaseBytes - database.length());
        // Halved, since a new page is written twice: to the log, and then to the database.
        return Math.max(0, folder.getUsableSpace() + reserve.length() - onlyInLog - 2 * size) / 2;
    }

    /** Lets the next transaction write over the log instead of adding to it. */
    private static void emptyLog(Connection connection) {
        try {
            pragma(connection, "wal_checkpoint(PASSIVE)");
        } catch (SQLException e) {
            LOG.debug("The log could not be emptied, but the transaction may fit all the same: {}", e.getMessage());
        }
    }

    private static long pragma(Connection connection, String text) throws SQLException {
        try (Statement statement = connection.createStatement();
                ResultSet row = statement.executeQuery("PRAGMA " + text)) {
            return row.next() ? row.getLong(1) : 0;
        }
    }
}
