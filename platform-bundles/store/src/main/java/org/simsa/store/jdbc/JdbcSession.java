package org.simsa.store.jdbc;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.simsa.api.StoreException;
import org.simsa.store.Sql;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One connection, for one thread at a time. After any failure it is closed, which rolls its transaction back. */
final class JdbcSession implements Sql, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.store");
    private static final int MAX_KEPT_STATEMENTS = 100;

    /** The standard's state for "invalid transaction termination". */
    static final String REFUSED_STATE = "2D000";

    private static final Pattern COMMENT_OR_QUOTE =
            Pattern.compile("--[^\\n]*|/\\*.*?\\*/|'[^']*'|\"[^\"]*\"|(\\$\\w*\\$).*?\\1", Pattern.DOTALL);

    /** The body of a trigger, or of a function, has semicolons and an END of its own. */
    private static final Pattern BODY = Pattern.compile("(?is)\\bCREATE\\b[^;]*\\bBEGIN\\b.*?;\\s*END\\b");

    private static final Pattern CONTROL = Pattern.compile(
            "(?i)(^|;)\\s*(BEGIN|START|COMMIT|END|ABORT|PREPARE\\s+TRANSACTION|ROLLBACK(?![^;]*\\bTO\\b))\\b");

    private interface Step<T> {
        T run() throws SQLException, IOException;
    }

    private final Map<String, PreparedStatement> statements = new HashMap<>();
    private final SqlEngine engine;
    private final Connection connection;
    private Object place = "";
    private volatile @Nullable StoreException failure;
    private volatile @Nullable PreparedStatement latest;

    private JdbcSession(SqlEngine engine, Connection connection) {
        this.engine = engine;
        this.connection = connection;
    }

    static JdbcSession open(SqlEngine engine) {
        JdbcSession session;
        try {
            session = new JdbcSession(engine, engine.connect());
        } catch (SQLException | IOException | LinkageError e) {
            throw new StoreException(reasonOf(e), e);
        }
        try {
            Schema.bringUpToDate(session, engine);
            session.place = session.attempt(engine::place);
            return session;
        } catch (RuntimeException e) {
            session.close();
            throw e;
        }
    }

    void begin() {
        attempt(() -> {
            engine.begin(connection);
            return true;
        });
    }

    void commit() {
        attempt(() -> {
            // This commits. SQLite's commit() would begin the next transaction at once, and keep the file locked.
            connection.setAutoCommit(true);
            return true;
        });
    }

    void requireSamePlace() {
        if (!place.equals(attempt(engine::place))) {
            throw new StoreException("its file was deleted or replaced while in use");
        }
    }

    void requireNoFailure() {
        StoreException earlier = failure;
        if (earlier != null) {
            throw earlier;
        }
    }

    boolean requireRoom(boolean wasFull) {
        return attempt(() -> {
            engine.requireRoom(connection, wasFull);
            return true;
        });
    }

    /** Ends the statement that another thread is running, and refuses that thread any more. */
    void cancel() {
        failure = new StoreException("the transaction was given up after store.timeout");
        PreparedStatement statement = latest;
        try {
            if (statement != null) {
                statement.cancel();
            }
        } catch (SQLException e) {
            LOG.debug("A statement could not be cancelled: {}", e.getMessage());
        }
    }

    List<String> backUp(Path file) {
        return attempt(() -> engine.backUp(connection, file));
    }

    @Override
    public int update(String statement, Object... values) {
        return attempt(() -> bind(prepared(statement), values).executeUpdate());
    }

    /** As {@link #update}, outside a transaction. No lock is held while the database waits for this process. */
    int updateAlone(String statement, Object... values) {
        return attempt(() -> {
            try (PreparedStatement whole = connection.prepareStatement(engine.asOwnTransaction(statement))) {
                whole.setQueryTimeout(engine.statementSeconds());
                bind(whole, values).execute();
                int rows = 0;
                for (int count = whole.getUpdateCount(); count >= 0; count = whole.getUpdateCount()) {
                    rows += count;
                    whole.getMoreResults();
                }
                return rows;
            }
        });
    }

    @Override
    public void updateAll(String statement, List<Object[]> rows) {
        if (!rows.isEmpty()) {
            attempt(() -> {
                PreparedStatement batch = prepared(statement);
                for (Object[] values : rows) {
                    bind(batch, values).addBatch();
                }
                return batch.executeBatch();
            });
        }
    }

    @Override
    public <T> List<T> query(String statement, RowReader<T> reader, Object... values) {
        return attempt(() -> {
            List<T> found = new ArrayList<>();
            try (ResultSet rows = bind(prepared(statement), values).executeQuery()) {
                while (rows.next()) {
                    found.add(reader.read(rows));
                }
            }
            return found;
        });
    }

    private PreparedStatement prepared(String text) throws SQLException {
        PreparedStatement statement = statements.get(text);
        if (statement == null) {
            if (statements.size() == MAX_KEPT_STATEMENTS) {
                for (PreparedStatement old : statements.values()) {
                    old.close();
                }
                statements.clear();
            }
            refuseTransactionControl(text);
            statement = connection.prepareStatement(text);
            statement.setQueryTimeout(engine.statementSeconds());
            statements.put(text, statement);
        }
        latest = statement;
        return statement;
    }

    private static PreparedStatement bind(PreparedStatement statement, Object[] values) throws SQLException {
        // Otherwise a missing value would be the one that another module bound last.
        statement.clearParameters();
        for (int i = 0; i < values.length; i++) {
            statement.setObject(i + 1, values[i]);
        }
        return statement;
    }

    /** A failure is remembered even if the work catches it, since PostgreSQL would silently roll back at the commit. */
    private <T> T attempt(Step<T> step) {
        requireNoFailure();
        try {
            return step.run();
        } catch (SQLException | IOException e) {
            StoreException thrown = new StoreException(reasonOf(e), e);
            failure = thrown;
            throw thrown;
        }
    }

    private static String reasonOf(Throwable thrown) {
        Throwable cause =
                thrown instanceof SQLException sql && sql.getNextException() != null ? sql.getNextException() : thrown;
        if (cause instanceof SQLException sql && PostgresEngine.CANCELLED.equals(sql.getSQLState())) {
            return "a statement was cancelled, as one is that is locked out or still runs after store.timeout";
        }
        String text = cause instanceof SQLException ? String.valueOf(cause.getMessage()) : cause.toString();
        return text.lines().findFirst().orElse("").replaceFirst("\\.$", "");
    }

    @Override
    public void close() {
        try {
            connection.close();
            // If the database was replaced meanwhile, the next start must not find the old one's log.
            engine.place();
        } catch (SQLException | IOException e) {
            LOG.debug("A connection did not close cleanly: {}", e.getMessage());
        }
    }

    /** The transaction also holds other modules' writes, so no statement may end it. */
    private static void refuseTransactionControl(String statement) throws SQLException {
        String code = COMMENT_OR_QUOTE.matcher(statement).replaceAll(" ");
        if (CONTROL.matcher(BODY.matcher(code).replaceAll(" ")).find()) {
            throw new SQLException("the store begins and ends transactions itself; throw to roll back", REFUSED_STATE);
        }
    }
}
