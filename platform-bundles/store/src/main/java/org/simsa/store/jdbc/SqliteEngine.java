package org.simsa.store.jdbc;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import org.simsa.api.StoreException;
import org.simsa.store.Sql;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sqlite.JDBC;
import org.sqlite.SQLiteErrorCode;

/** A file in the home. */
final class SqliteEngine implements SqlEngine {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.store");

    private final Path file;
    private final SqliteFiles files;
    private final SqliteSpace space;
    private final Path damagedLog;
    private final Duration timeout;
    private boolean logChecked;

    SqliteEngine(Path file, Duration timeout) {
        this.file = file;
        this.files = new SqliteFiles(file);
        this.space = new SqliteSpace(file);
        this.damagedLog = file.resolveSibling(file.getFileName() + "-wal.damaged");
        this.timeout = timeout;
    }

    @Override
    public String describe() {
        return file.toString();
    }

    @Override
    public synchronized Connection connect() throws SQLException, IOException {
        space.adjustReserve();
        SqliteLibrary.load(file.resolveSibling("native"));
        if (Files.notExists(file)) {
            // SQLite gives its other files the permissions of this one.
            Files.createFile(file, OwnerOnly.attributes(file));
        }
        files.look();
        if (!logChecked) {
            checkLog();
            logChecked = true;
        }
        Properties options = new Properties();
        options.setProperty("busy_timeout", "" + Math.min(Integer.MAX_VALUE, timeout.toMillis()));
        options.setProperty("transaction_mode", "IMMEDIATE");
        options.setProperty("jdbc.get_generated_keys", "false");
        // As a URI, so that a question mark in the home's name is not read as the start of options.
        return JDBC.createConnection("jdbc:sqlite:" + file.toUri().toASCIIString(), options);
    }

    /** Must run before SQLite opens the log, which overwrites the damaged part. */
    private void checkLog() throws IOException {
        Path log = file.resolveSibling(file.getFileName() + "-wal");
        if (SqliteLogCheck.isDamaged(log)) {
            try {
                Files.copy(log, damagedLog, StandardCopyOption.REPLACE_EXISTING);
            } catch (IOException e) {
                LOG.error("{} is damaged, so its last writes are lost. No copy could be kept: {}", log, e.toString());
            }
        }
    }

    @Override
    public Optional<Path> damagedLog() {
        return Optional.of(damagedLog).filter(Files::exists);
    }

    @Override
    public synchronized void prepare(Sql sql) {
        String mode =
                sql.query("PRAGMA journal_mode = WAL", row -> row.getString(1)).get(0);
        if (!mode.equals("wal")) {
            throw new StoreException("its file system does not support a write-ahead log");
        }
        sql.update("PRAGMA synchronous = FULL");
        sql.update("PRAGMA fullfsync = ON");
    }

    /** Writes to a deleted file succeed, and are lost. */
    @Override
    public Object place() throws IOException {
        return files.look();
    }

    @Override
    public Dialect dialect() {
        return new Dialect("SELECT 1 FROM sqlite_master WHERE name = ?", "BLOB", "");
    }

    @Override
    public FailureKind kindOf(SQLException failure) {
        return switch (SQLiteErrorCode.getErrorCode(failure.getErrorCode())) {
            case SQLITE_FULL -> FailureKind.NO_ROOM;
            case SQLITE_CORRUPT -> FailureKind.DAMAGE;
            case SQLITE_PERM,
                    SQLITE_BUSY,
                    SQLITE_NOMEM,
                    SQLITE_READONLY,
                    SQLITE_IOERR,
                    SQLITE_CANTOPEN,
                    SQLITE_PROTOCOL,
                    SQLITE_NOTADB -> FailureKind.DATABASE;
            default -> FailureKind.WORK;
        };
    }

    /** Its only wait is for the file's lock, which has a limit of its own. */
    @Override
    public int statementSeconds() {
        return 0;
    }

    @Override
    public void begin(Connection connection) throws SQLException {
        space.limitGrowth(connection);
        connection.setAutoCommit(false);
    }

    @Override
    public void requireRoom(Connection connection, boolean wasFull) throws SQLException {
        space.requireRoom(connection, wasFull);
    }

    @Override
    public List<String> backUp(Connection connection, Path target) throws SQLException {
        try (PreparedStatement copy = connection.prepareStatement("VACUUM INTO ?")) {
            copy.setString(1, target.toString());
            copy.execute();
        }
        return List.of();
    }
}
