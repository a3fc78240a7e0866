package org.simsa.store.jdbc;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import org.simsa.store.Sql;

/** What differs between SQLite and PostgreSQL. */
interface SqlEngine {
    /**
     * The SQL that differs.
     *
     * @param tableQuery finds a row if there is a table of the name that it is given
     * @param bytesType the column type for bytes
     * @param lockingRows ends a SELECT whose rows nobody else may change until this transaction ends
     */
    record Dialect(String tableQuery, String bytesType, String lockingRows) {}

    /** Names the database in messages, with no password. */
    String describe();

    /** Opens a connection, and changes nothing in the database. */
    Connection connect() throws SQLException, IOException;

    /** Sets up a connection to a database that is known not to be from a newer release. */
    default void prepare(Sql sql) {}

    /** A value that changes if the database is deleted or replaced under an open connection. It may tidy up after that. */
    Object place() throws IOException;

    Dialect dialect();

    /** Keeps other servers from migrating until this transaction ends, unless a transaction does so anyway. */
    default void lockSchema(Sql sql) {}

    FailureKind kindOf(SQLException failure);

    /** How long a statement may run before the database is asked to cancel it, or 0. */
    int statementSeconds();

    /** Begins a transaction that may write. */
    void begin(Connection connection) throws SQLException;

    /** The text that runs a statement as a transaction of its own, all in one request. */
    default String asOwnTransaction(String statement) {
        return statement;
    }

    /**
     * Throws if the disk is known to be full. With {@code wasFull} the check is stricter, and needs an open
     * transaction.
     */
    void requireRoom(Connection connection, boolean wasFull) throws SQLException;

    /** The copy of a write-ahead log that was found damaged, for as long as it is kept. */
    Optional<Path> damagedLog();

    /** Writes a consistent copy into an empty file, and returns what it had to leave out. */
    List<String> backUp(Connection connection, Path file) throws SQLException, IOException;
}
