package org.simsa.store.jdbc;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.SplittableRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.postgresql.Driver;
import org.postgresql.PGConnection;
import org.simsa.store.Sql;

/** A PostgreSQL server, which other SIMSA servers may share. */
final class PostgresEngine implements SqlEngine {
    /** The SQL state of a statement that was cancelled. */
    static final String CANCELLED = "57014";

    private static final Pattern WITH_USER = Pattern.compile("postgres(?:ql)?://(?:([^:/@]*)(?::(.*))?@)?([^@]*)");
    private static final Pattern PLAIN_JDBC =
            Pattern.compile("jdbc:postgresql:(//([\\w.-]+|\\[[\\w:.]+])(:\\d{1,5})?(,[\\w.-]+(:\\d{1,5})?)*/)?[^/?@]*");
    private static final long SCHEMA_LOCK = 0x53494d5341L;

    /** How much longer than a statement the socket waits, so that a server that is alive can confirm the cancelling. */
    private static final int CANCEL_SECONDS = 2;

    /**
     * Set for one transaction at a time, since behind a pooler the connection serves others in between. A server that
     * freezes in a transaction holds up a takeover for 10 s at most. A queue is empty one moment and huge the next, so
     * a plan made from its statistics can be ruinous. Whoever has waited for a lock must see what its holder committed,
     * which a database whose default is a stricter isolation level would hide or answer with an error.
     */
    private static final String TRANSACTION_SETTINGS = """
            SET TRANSACTION ISOLATION LEVEL READ COMMITTED;
            SELECT set_config('idle_in_transaction_session_timeout', '10s', true),
                set_config('enable_seqscan', 'off', true), set_config('enable_bitmapscan', 'off', true),
                set_config('jit', 'off', true),
                CASE current_setting('synchronous_commit') WHEN 'off' THEN set_config('synchronous_commit', 'on', true) END""";

    private final Properties options = new Properties();
    private final String url;
    private final String address;
    private final int statementSeconds;

    PostgresEngine(String setting, Duration timeout) {
        Matcher parts = WITH_USER.matcher(setting);
        if (parts.matches()) {
            String rest = parts.group(3);
            url = "jdbc:postgresql://" + (rest.contains("/") ? rest : rest.replaceFirst("\\?|$", "/$0"));
            Optional.ofNullable(parts.group(1)).ifPresent(user -> options.setProperty("user", unescape(user)));
            Optional.ofNullable(parts.group(2)).ifPresent(word -> options.setProperty("password", unescape(word)));
        } else {
            url = setting;
        }
        address = url.replaceFirst("\\?.*", "");
        options.setProperty("ApplicationName", "SIMSA");
        options.setProperty("connectTimeout", "" + Math.min(3, timeout.toSeconds()));
        statementSeconds = (int) Math.min(86_400, timeout.toSeconds());
        options.setProperty("socketTimeout", "" + (statementSeconds + CANCEL_SECONDS));
        options.setProperty("cancelSignalTimeout", "" + CANCEL_SECONDS);
        options.setProperty("tcpKeepAlive", "true");
        // Keeps users' messages and keys out of error messages.
        options.setProperty("logServerErrorDetail", "false");
    }

    private static String unescape(String text) {
        return URLDecoder.decode(text.replace("+", "%2B").replaceAll("%(?!\\p{XDigit}{2})", "%25"), UTF_8);
    }

    @Override
    public String describe() {
        return PLAIN_JDBC.matcher(address).matches() ? address.substring("jdbc:".length()) : "at store.url";
    }

    @Override
    public Connection connect() throws SQLException {
        // The driver would quote a URL that it cannot read, password and all.
        boolean readable = PLAIN_JDBC.matcher(address).matches()
                && !url.matches(".*%(?!\\p{XDigit}{2}).*")
                && Driver.parseURL(url, options) != null;
        if (!readable) {
            throw new SQLException("the URL is not of the form postgresql://USER:PASSWORD@HOST:PORT/DATABASE");
        }
        Connection connection = new Driver().connect(url, options);
        try {
            adaptToPooler(connection);
        } catch (SQLException e) {
            connection.close();
            throw e;
        }
        return connection;
    }

    /** A pooler makes up the process id that it announces, and its next backend would not know a named statement. */
    private static void adaptToPooler(Connection connection) throws SQLException {
        PGConnection postgres = connection.unwrap(PGConnection.class);
        try (Statement statement = connection.createStatement();
                ResultSet row = statement.executeQuery("SELECT pg_backend_pid()")) {
            if (row.next() && row.getInt(1) != postgres.getBackendPID()) {
                postgres.setPrepareThreshold(0);
            }
        }
    }

    @Override
    public void begin(Connection connection) throws SQLException {
        connection.setAutoCommit(false);
        try (PreparedStatement settings = connection.prepareStatement(TRANSACTION_SETTINGS)) {
            settings.execute();
        }
    }

    @Override
    public String asOwnTransaction(String statement) {
        return "BEGIN ISOLATION LEVEL READ COMMITTED; " + statement + "; COMMIT";
    }

    /** Closing the socket is not enough: a backend that waits for a lock does not notice, and stays. */
    @Override
    public int statementSeconds() {
        return statementSeconds;
    }

    /** The server's free space cannot be read from here, so this writes a trial value that does not compress. */
    @Override
    public void requireRoom(Connection connection, boolean wasFull) throws SQLException {
        if (wasFull) {
            byte[] value = new byte[1 << 20];
            new SplittableRandom().nextBytes(value);
            try (PreparedStatement trial = connection.prepareStatement(
                    "INSERT INTO module_values VALUES ('', '', ?); DELETE FROM module_values WHERE module = ''")) {
                trial.setQueryTimeout(statementSeconds);
                trial.setBytes(1, value);
                trial.execute();
            }
        }
    }

    @Override
    public Optional<Path> damagedLog() {
        return Optional.empty();
    }

    @Override
    public Object place() {
        return address;
    }

    @Override
    public Dialect dialect() {
        return new Dialect(
                "SELECT 1 FROM pg_tables WHERE tablename = ? AND schemaname = current_schema()", "BYTEA", " FOR SHARE");
    }

    @Override
    public void lockSchema(Sql sql) {
        sql.query("SELECT pg_advisory_xact_lock(?)", row -> true, SCHEMA_LOCK);
    }

    @Override
    public FailureKind kindOf(SQLException failure) {
        String state = String.valueOf(failure.getSQLState());
        if (state.equals(CANCELLED)) {
            return FailureKind.TIMEOUT;
        }
        if (state.matches("XX00[12]")) {
            return FailureKind.DAMAGE;
        }
        // The classes for the connection, the transaction's state, the login, resources, operators and the system.
        return state.matches("(08|25|28|3D|53|57|58|XX)...|40003") ? FailureKind.DATABASE : FailureKind.WORK;
    }

    @Override
    public List<String> backUp(Connection connection, Path file) throws SQLException, IOException {
        try (Statement statement = connection.createStatement();
                OutputStream script = new BufferedOutputStream(Files.newOutputStream(file))) {
            statement.execute("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
            statement.execute("SET LOCAL idle_in_transaction_session_timeout = 0");
            statement.execute("SET LOCAL lock_timeout = '" + statementSeconds + "s'");
            List<String> leftOut = new PostgresScript(connection, script).write();
            statement.execute("COMMIT");
            return leftOut;
        }
    }
}
