package org.simsa.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.simsa.spi.admin.HealthCheck;
import org.simsa.store.jdbc.JdbcDatabase;
import org.simsa.store.jdbc.JdbcValues;

class SqliteStoreTest extends StoreContract {
    @Override
    String newUrl() {
        return "";
    }

    @Override
    JdbcDatabase restore(Path backup) throws IOException {
        Path data = Files.createDirectory(folder.resolve("restored? 100%"));
        Files.copy(backup, data.resolve("simsa.db"));
        return open(data, "");
    }

    @Test
    void syncsEveryCommitToALog() {
        List<String> modes = done(database.transact(
                "m",
                sql -> sql.query(
                        "SELECT * FROM pragma_journal_mode, pragma_synchronous",
                        row -> row.getString(1) + row.getInt(2))));
        assertThat(modes).containsExactly("wal2");
    }

    @Test
    void aFullDatabaseFailsWritesAndThenRecovers() {
        // The limit belongs to a connection, so the work sets it on whichever it is given.
        HealthCheck check = monitor(database);
        assertThatThrownBy(() -> done(database.transact("m", sql -> {
                    sql.query("PRAGMA max_page_count = 50", row -> true);
                    return sql.update(
                            "INSERT INTO module_values (module, name, content) VALUES ('m', ?, ?)",
                            bytes("big"),
                            new byte[1 << 20]);
                })))
                .hasMessageContaining("disk is full");
        done(values.put("m", "small", bytes("fits")));
        assertThat(values.keys("m", "", "", 10)).containsExactly("small");
        awaitHealth(check);
    }

    @Test
    void aFileThatCannotBeWrittenBlocksReadinessUntilItCan() throws IOException {
        // Permissions do not bind root, but SQLite also opens a file read-only whose header has a newer write version.
        done(database.identity());
        database.close();
        Path file = folder.resolve("simsa.db");
        byte[] content = Files.readAllBytes(file);
        content[18]++;
        Files.write(file, content);
        HealthCheck check = monitor(open(folder, ""));
        HealthCheck.Problem problem = awaitProblem(check, "readonly");
        assertThat(problem.kind()).isEqualTo("store");
        assertThat(problem.blocksReadiness()).isTrue();
        content[18]--;
        Files.move(Files.write(folder.resolve("mended"), content), file, StandardCopyOption.REPLACE_EXISTING);
        awaitHealth(check);
    }

    @Test
    void damageInTheLogIsReportedButATornLastCommitIsNot() throws IOException {
        for (int i = 0; i < 20; i++) {
            done(values.put("m", "k" + i, bytes("v")));
        }
        byte[] log = Files.readAllBytes(folder.resolve("simsa.db-wal"));
        for (int position : List.of(20, log.length / 2, log.length - 1)) {
            Path crashed = Files.createDirectory(folder.resolve("crashed" + position));
            Files.copy(folder.resolve("simsa.db"), crashed.resolve("simsa.db"));
            byte[] damaged = log.clone();
            damaged[position] ^= 1;
            Files.write(crashed.resolve("simsa.db-wal"), damaged);
            JdbcDatabase reopened = open(crashed, "");
            assertThat(new JdbcValues(reopened).keys("m", "", "", 100)).hasSizeLessThan(20);
            Path copy = crashed.resolve("simsa.db-wal.damaged");
            if (position == log.length - 1) {
                assertThat(copy).doesNotExist();
            } else {
                HealthCheck check = monitor(reopened);
                assertThat(awaitProblem(check, "log was damaged").blocksReadiness())
                        .isFalse();
                Files.delete(copy);
                awaitHealth(check);
            }
        }
    }

    @Test
    void aTriggersBodyIsNotTakenForTheEndOfTheTransaction() {
        List<Integer> copies = done(database.transact("m", sql -> {
            sql.update("CREATE TABLE one (n INTEGER)");
            sql.update("CREATE TABLE two (n INTEGER)");
            sql.update("CREATE TRIGGER copy AFTER INSERT ON one BEGIN INSERT INTO two VALUES (new.n); END");
            sql.update("INSERT INTO one VALUES (4)");
            return sql.query("SELECT n FROM two", row -> row.getInt(1));
        }));
        assertThat(copies).containsExactly(4);
    }

    @Test
    void aWriteToADeletedFileIsNotAcknowledged() throws IOException {
        done(database.takeOwnership("m"));
        assertThat(values.get("m", "k")).isEmpty();
        Files.delete(folder.resolve("simsa.db"));
        assertThatThrownBy(() -> done(values.put("m", "k", bytes("lost")))).hasMessageContaining("deleted or replaced");
        done(values.put("m", "k", bytes("kept")));
        assertThat(values.get("m", "k")).hasValue(bytes("kept"));
        assertThat(new JdbcValues(open(folder, "")).get("m", "k")).hasValue(bytes("kept"));
    }

    @Test
    void aFilePutInItsPlaceIsNotMixedWithTheOldOnesLog() throws IOException {
        for (boolean stopFirst : List.of(false, true)) {
            done(values.put("m", "k", bytes("backed up")));
            Path backup = folder.resolve("backup");
            database.backUp(backup);
            done(values.put("m", "k", new byte[100_000]));
            assertThat(values.get("m", "k")).isPresent();
            Files.move(backup, folder.resolve("simsa.db"), StandardCopyOption.REPLACE_EXISTING);
            if (stopFirst) {
                database.close();
                database = open(folder, "");
                values = new JdbcValues(database);
            }
            assertThat(values.get("m", "k")).hasValue(bytes("backed up"));
            List<String> check = database.read(sql -> sql.query("PRAGMA integrity_check", row -> row.getString(1)));
            assertThat(check).containsExactly("ok");
            database.close();
            database = open(folder, "");
            values = new JdbcValues(database);
        }
    }

    @Test
    void leavesANewerOrForeignFileByteForByte() throws IOException {
        done(database.transact("m", sql -> sql.update("UPDATE simsa_schema SET version = 99")));
        database.close();
        Path file = folder.resolve("simsa.db");
        for (byte[] content : List.of(Files.readAllBytes(file), bytes("<html>".repeat(100)))) {
            Files.write(file, content);
            JdbcDatabase refusing = open(folder, "");
            assertThatThrownBy(() -> done(refusing.identity())).hasMessageFindingMatch("newer release|not a database");
            assertThat(file).hasBinaryContent(content);
        }
    }

    /** The script is the first schema as it was released. It must never be edited. */
    @Test
    void opensADatabaseOfTheFirstSchema() throws Exception {
        done(database.identity());
        Path data = Files.createDirectory(folder.resolve("first"));
        try (java.sql.Connection old =
                        org.sqlite.JDBC.createConnection("jdbc:sqlite:" + data.resolve("simsa.db"), new Properties());
                java.sql.Statement statement = old.createStatement()) {
            statement.executeUpdate(Files.readString(Path.of("src/test/resources/schema-1.sql")));
        }
        JdbcDatabase first = open(data, "");
        assertThat(new JdbcValues(first).get("visits", "visits/Ann")).hasValue(bytes("1"));
        assertThat(done(accounts(first).checkPassword("mq", "Ann", "secret", "")))
                .isEqualTo(Accounts.Outcome.OK);
        assertThat(definitions(first)).isEqualTo(definitions(database));
    }

    private static List<String> definitions(JdbcDatabase of) {
        return of.read(sql -> sql.query(
                "SELECT sql FROM sqlite_master WHERE sql IS NOT NULL ORDER BY name",
                row -> row.getString(1).replaceAll("\\s", "")));
    }
}
