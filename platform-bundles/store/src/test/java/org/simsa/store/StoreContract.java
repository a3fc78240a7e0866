package org.simsa.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;
import static org.simsa.store.Accounts.Outcome.NAME_TAKEN;
import static org.simsa.store.Accounts.Outcome.NO_SUCH_ACCOUNT;
import static org.simsa.store.Accounts.Outcome.OK;
import static org.simsa.store.Accounts.Outcome.THROTTLED;
import static org.simsa.store.Accounts.Outcome.WRONG_PASSWORD;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.simsa.api.StoreException;
import org.simsa.spi.admin.HealthCheck;
import org.simsa.spi.cluster.Fencing;
import org.simsa.spi.guard.CodeOwner;
import org.simsa.spi.routing.KeyValues;
import org.simsa.spi.settings.Settings;
import org.simsa.store.accounts.StoredAccounts;
import org.simsa.store.jdbc.JdbcDatabase;
import org.simsa.store.jdbc.JdbcFencing;
import org.simsa.store.jdbc.JdbcValues;

/** What must hold on every kind of database. */
abstract class StoreContract extends StoreFixture {
    private static final String ENDLESS_QUERY =
            "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT count(*) FROM n";
    private static final String HERE = "127.0.0.1";

    private final List<String> removed = new CopyOnWriteArrayList<>();
    private final AtomicLong clock = new AtomicLong();

    private Accounts accounts() {
        return accounts(database);
    }

    Accounts accounts(JdbcDatabase in) {
        return accounts(in, (realm, name) -> CompletableFuture.completedStage(removed.add(realm + " " + name)));
    }

    private Accounts accounts(JdbcDatabase in, AccountListener listener) {
        Settings settings = new Settings(Map.of("accounts.hash-rounds", "4096", "accounts.wrong-passwords", "3"));
        services.add(new StoredAccounts(in, () -> settings, listener, clock::get));
        return services.get(services.size() - 1);
    }

    @Test
    void readsSeeEarlierWritesAndClosingWritesThemAll() {
        for (int i = 0; i < 2000; i++) {
            values.put("m", "count", bytes("" + i));
            assertThat(values.get("m", "count")).hasValue(bytes("" + i));
        }
        values.put("m", "empty", new byte[0]);
        values.put("m", "gone", bytes("x"));
        values.remove("m", "gone");
        assertThat(values.get("m", "gone")).isEmpty();
        String identity = done(database.identity());
        values.put("m", "last", bytes("word"));
        database.close();

        JdbcDatabase again = open(folder, url);
        KeyValues kept = new JdbcValues(again);
        assertThat(kept.keys("m", "", "", 10)).containsExactly("count", "empty", "last");
        assertThat(kept.get("m", "count")).hasValue(bytes("1999"));
        assertThat(kept.get("m", "empty")).hasValue(new byte[0]);
        assertThat(kept.get("other", "count")).isEmpty();
        assertThat(done(again.identity())).isEqualTo(identity);
    }

    @Test
    void keysAreTextAndNotPatternsOrSql() {
        List.of("a%", "a%\0", "a%😀", "a%\uffee", "ab", "A%", "'; DROP TABLE accounts; --")
                .forEach(key -> values.put("m", key, bytes(key)));
        assertThat(values.keys("m", "a%", "", 10)).containsExactly("a%", "a%\0", "a%\uffee", "a%😀");
        assertThat(values.keys("m", "a%", "a%", 2)).containsExactly("a%\0", "a%\uffee");
        assertThat(values.keys("m", "'", "", 10)).containsExactly("'; DROP TABLE accounts; --");
    }

    @Test
    void oneFaultyRequestFailsAloneAndLeavesNothing() {
        CompletableFuture<Boolean> gate = new CompletableFuture<>();
        database.transact("m", sql -> gate.join());
        CompletionStage<Void> before = values.put("m", "before", bytes("1"));
        CompletionStage<Integer> faulty = database.transact("m", sql -> {
            sql.update(
                    "INSERT INTO module_values (module, name, content) VALUES ('m', ?, ?)",
                    bytes("half"),
                    bytes("done"));
            return sql.update("DELETE FROM nowhere");
        });
        CompletionStage<Void> after = values.put("m", "after", bytes("2"));
        gate.complete(true);
        done(before);
        done(after);
        assertThatThrownBy(() -> done(faulty))
                .hasCauseInstanceOf(StoreException.class)
                .hasMessageContaining("nowhere");
        assertThat(values.keys("m", "", "", 10)).containsExactly("after", "before");
    }

    @Test
    void noKindOfBadWorkFailsAnotherModulesWrite() {
        HealthCheck check = monitor(database);
        for (String statement : List.of("ROLLBACK", "/* done */ commit", "SELECT ';'; END")) {
            failsAlone(database, sql -> sql.update(statement), "ends transactions itself");
        }
        failsAlone(database, sql -> sql.query("SELECT 1", row -> row.getInt(7)), "work failed");
        failsAlone(database, sql -> sql.update("DELETE FROM accounts WHERE name = ?", "a", "b"), "work failed");
        failsAlone(
                database,
                sql -> sql.query("SELECT 1", row -> {
                    throw new StoreException("mine");
                }),
                "mine");
        failsAlone(
                database,
                sql -> {
                    throw new StackOverflowError();
                },
                "StackOverflowError");
        failsAlone(database, sql -> catchThrowable(() -> sql.update("DELETE FROM nowhere")), "nowhere");
        assertThat(check.problems()).isEmpty();
    }

    @Test
    void workThatHangsIsGivenUpAndHoldsUpNobody() {
        JdbcDatabase impatient = openImpatient();
        CompletableFuture<Boolean> never = new CompletableFuture<>();
        Function<Sql, Boolean> hanging = sql -> never.join();
        try {
            failsAlone(impatient, hanging, "did not return");
            failsAlone(impatient, hanging, "still hangs");
            failsAlone(impatient, sql -> sql.query(ENDLESS_QUERY, row -> true), "did not return|store.timeout");

            CompletableFuture<Boolean> attached = new CompletableFuture<>();
            impatient.transact("m", sql -> attached.join()).thenRun(never::join);
            attached.complete(true);
            done(impatient.transact("other", sql -> true));
        } finally {
            never.complete(true);
        }
    }

    @Test
    void aBatchOfUpsertsMayRepeatAKey() {
        List<Integer> scores = done(database.transact("m", sql -> {
            sql.update("CREATE TABLE scores (name TEXT PRIMARY KEY, score INTEGER)");
            sql.updateAll(
                    "INSERT INTO scores VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET score = excluded.score",
                    List.of(new Object[] {"ann", 1}, new Object[] {"ann", 2}));
            return sql.query("SELECT score FROM scores", row -> row.getInt(1));
        }));
        assertThat(scores).containsExactly(2);
    }

    @Test
    void aDamagedValueIsReportedAndNeverReturned() {
        HealthCheck check = monitor(database);
        done(values.put("m", "k", bytes("good")));
        done(database.write(sql -> sql.update("UPDATE module_values SET content = ?", bytes("gnod"))));
        assertThatThrownBy(() -> values.get("m", "k"))
                .isInstanceOf(StoreException.class)
                .hasMessageContaining("damaged");
        assertThat(awaitProblem(check, "value k of the module m").blocksReadiness())
                .isFalse();
        done(values.put("m", "k", bytes("mended")));
        assertThat(values.get("m", "k")).hasValue(bytes("mended"));
        assertThat(check.problems()).isEmpty();
    }

    @Test
    void opensADatabaseOfTheSecondSchema() {
        done(values.put("m", "k", bytes("old")));
        for (String added :
                "classes students student_logs projects project_versions project_builds project_jars project_values"
                        .split(" ", -1)) {
            done(database.write(sql -> sql.update("DROP TABLE simsa_" + added)));
        }
        done(database.write(sql -> sql.update("ALTER TABLE module_values DROP COLUMN checksum")
                + sql.update("ALTER TABLE mq_messages DROP COLUMN checksum")
                + sql.update("DROP TABLE cluster_leases")
                + sql.update("UPDATE simsa_schema SET version = 2")));
        database.close();
        KeyValues migrated = new JdbcValues(open(folder, url));
        assertThat(migrated.get("m", "k")).hasValue(bytes("old"));
        done(migrated.put("m", "k", bytes("new")));
        assertThat(migrated.get("m", "k")).hasValue(bytes("new"));
    }

    @Test
    void aBackupHoldsTheModulesOwnTables() throws IOException {
        done(database.transact(
                "m",
                sql -> sql.update("CREATE TABLE scores (name TEXT PRIMARY KEY, score INTEGER DEFAULT 7)")
                        + sql.update("CREATE VIEW best AS SELECT max(score) AS score FROM scores")
                        + sql.update("INSERT INTO scores VALUES ('ann', 9)")));
        assertThat(database.backUp(folder.resolve("backup"))).isEmpty();
        JdbcDatabase restored = restore(folder.resolve("backup"));
        done(restored.write(
                sql -> sql.update("INSERT INTO scores (name) VALUES ('ann'), ('bob') ON CONFLICT (name) DO NOTHING")));
        List<Integer> scores = restored.read(
                sql -> sql.query("SELECT score FROM scores UNION ALL SELECT score FROM best", row -> row.getInt(1)));
        assertThat(scores).containsExactlyInAnyOrder(9, 7, 9);
    }

    @Test
    void aProcessThatLostAModuleCannotWriteForIt() {
        JdbcDatabase rival = open(folder, url);
        assertThat(done(database.takeOwnership("Game"))).isFalse();
        assertThat(done(database.takeOwnership("GAME"))).isTrue();
        done(values.put("game", "score", bytes("1")));
        assertThat(done(rival.takeOwnership("Game"))).isFalse();
        assertThat(database.isFenced("Game")).isFalse();

        assertThatThrownBy(() -> done(values.put("game", "score", bytes("stale"))))
                .hasMessageContaining("taken over");
        assertThatThrownBy(() -> done(database.transact("Game", sql -> true))).hasMessageContaining("taken over");
        assertThat(database.isFenced("Game")).isTrue();
        assertThat(values.get("game", "score")).hasValue(bytes("1"));
        done(values.put("chat", "topic", bytes("unaffected")));

        done(new JdbcValues(rival).put("game", "score", bytes("2")));
        assertThat(done(database.takeOwnership("Game"))).isFalse();
        assertThat(database.isFenced("Game")).isFalse();
        assertThat(values.get("game", "score")).hasValue(bytes("2"));
        done(values.put("game", "score", bytes("3")));
    }

    @Test
    void anEpochThatWasFollowedNeverWritesAgainAndCheckingTakesNothing() {
        JdbcDatabase rival = open(folder, url);
        Fencing.Epoch first = new JdbcFencing(database).begin("Game", () -> true);
        done(values.put("game", "score", bytes("5")));
        new JdbcFencing(rival).begin("Game", () -> true);
        KeyValues successor = new JdbcValues(rival);
        assertThat(successor.get("game", "score"))
                .as("a read takes ownership first")
                .hasValue(bytes("5"));

        assertThatThrownBy(() -> done(database.takeOwnership("Game"))).hasMessageContaining("taken over");
        assertThatThrownBy(() -> done(values.put("game" + KeyValues.KEPT_SUFFIX, "module", bytes("stale"))))
                .hasMessageContaining("taken over");
        assertThat(first.isTakenOver()).isTrue();
        done(successor.put("game", "score", bytes("105")));
        assertThatThrownBy(() -> done(values.put("game", "score", bytes("5")))).hasMessageContaining("taken over");
        assertThat(successor.get("game", "score")).hasValue(bytes("105"));
    }

    @Test
    void aWriteStaysInTheEpochInWhichItWasAskedFor() {
        AtomicBoolean entitled = new AtomicBoolean(true);
        JdbcFencing fencing = new JdbcFencing(database);
        done(fencing.begin("Game", entitled::get).settle());
        CompletableFuture<Boolean> inside = new CompletableFuture<>();
        CompletableFuture<Boolean> gate = new CompletableFuture<>();
        database.write(sql -> inside.complete(true) && gate.join());
        done(inside);
        CompletionStage<Void> stale = values.put("game", "score", bytes("stale"));
        entitled.set(false);
        fencing.begin("Game", () -> true);
        gate.complete(true);
        assertThatThrownBy(() -> done(stale)).hasMessageContaining("taken over");
        assertThat(values.get("game", "score")).isEmpty();
    }

    @Test
    void aThreadThatAnEarlierEpochLeftRunningCannotWriteInTheNext() {
        CodeOwner stopped = new CodeOwner("Game", getClass().getClassLoader(), how -> {});
        stopped.retire();
        done(new JdbcFencing(database).begin("Game", () -> true).settle());
        CompletableFuture<CompletionStage<Boolean>> attempt = new CompletableFuture<>();
        Thread stray = new Thread(() -> attempt.complete(database.transact("Game", sql -> true)));
        stray.setContextClassLoader(stopped);
        stray.start();
        assertThatThrownBy(() -> done(done(attempt))).hasMessageContaining("has been stopped");
    }

    @Test
    void aTakeoverWaitsForTheOwnersTransaction() {
        JdbcDatabase rival = open(folder, url);
        done(rival.identity());
        done(database.takeOwnership("Game"));
        CompletableFuture<Boolean> inside = new CompletableFuture<>();
        CompletableFuture<Boolean> gate = new CompletableFuture<>();
        CompletionStage<Boolean> slow = database.transact("Game", sql -> inside.complete(true) && gate.join());
        done(inside);
        CompletableFuture<Boolean> takeover = rival.takeOwnership("Game").toCompletableFuture();
        await().during(Duration.ofMillis(200)).until(() -> !takeover.isDone());
        gate.complete(true);
        assertThat(done(slow)).isTrue();
        assertThat(done(takeover)).isFalse();
    }

    @Test
    void refusesADatabaseFromANewerRelease() {
        done(database.transact("m", sql -> sql.update("UPDATE simsa_schema SET version = 99")));
        KeyValues older = new JdbcValues(open(folder, url));
        assertThatThrownBy(() -> done(older.put("m", "k", bytes("v")))).hasMessageContaining("newer release");
        assertThatThrownBy(() -> older.get("m", "k")).hasMessageContaining("schema 99");
        List<Boolean> rows = done(database.transact("m", sql -> sql.query("SELECT * FROM module_values", row -> true)));
        assertThat(rows).isEmpty();
    }

    @Test
    void aBackupTakenDuringWritesHoldsAllThatWasAcknowledged() throws IOException {
        done(accounts().create("mq", "Zoë", "secret", ""));
        done(values.put("m", "tab\t\\.\n", new byte[] {0, -1, '\n'}));
        for (int i = 0; i < 1000; i++) {
            values.put("busy", "" + i, bytes("x"));
        }
        Path backup = folder.resolve("it's a backup");
        database.backUp(backup);
        assertThatThrownBy(() -> database.backUp(backup)).isInstanceOf(FileAlreadyExistsException.class);
        if (backup.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(backup)))
                    .isEqualTo("rw-------");
        }

        database = restore(backup);
        assertThat(new JdbcValues(database).get("m", "tab\t\\.\n")).hasValue(new byte[] {0, -1, '\n'});
        assertThat(done(accounts().checkPassword("mq", "Zoë", "secret", HERE))).isEqualTo(OK);
    }

    @Test
    void accountsLiveInRealms() {
        Accounts accounts = accounts();
        assertThat(done(accounts.create("mq", "Ann", "one", HERE))).isEqualTo(OK);
        assertThat(done(accounts.create("mq", "ANN", "two", HERE))).isEqualTo(NAME_TAKEN);
        assertThat(done(accounts.create("upc", "ann", "two", HERE))).isEqualTo(OK);
        assertThat(done(accounts.checkPassword("mq", "ann", "two", HERE))).isEqualTo(WRONG_PASSWORD);
        assertThat(done(accounts.checkPassword("mq", "b\0b", "two", HERE))).isEqualTo(NO_SUCH_ACCOUNT);
        assertThat(done(accounts.changePassword("mq", "ann", "", "three", HERE)))
                .isEqualTo(WRONG_PASSWORD);
        assertThat(done(accounts.changePassword("mq", "ann", "one", "three", HERE)))
                .isEqualTo(OK);
        assertThat(done(accounts.checkPassword("mq", "ann", "three", HERE))).isEqualTo(OK);
        assertThat(done(accounts.setPassword("mq", "ann", "four"))).isEqualTo(OK);
        assertThat(done(accounts.checkPassword("mq", "ann", "four", HERE))).isEqualTo(OK);
        assertThat(done(accounts.realms())).containsExactly("mq", "upc");
        assertThat(done(accounts.find("mq", "aNN"))).contains("Ann");
        assertThat(done(accounts.remove("mq", "ann"))).isEqualTo(OK);
        assertThat(done(accounts.remove("mq", "ann"))).isEqualTo(NO_SUCH_ACCOUNT);
        assertThat(removed).containsExactly("mq Ann");
        assertThat(done(accounts.list("upc"))).containsExactly("ann");
        assertThatThrownBy(() -> done(accounts.create("mq", "<b>", "x", HERE))).hasMessageContaining("angle brackets");
        assertThatThrownBy(() -> done(accounts.create("mq", "Bob", "", HERE))).hasMessageContaining("1 to 1024");
    }

    @Test
    void aRemovedNameIsHeldBackUntilItsModuleHasDiscardedWhatItLeft() {
        Accounts away = accounts(database, (realm, name) -> CompletableFuture.completedStage(false));
        done(away.create("mq", "Ann", "first", ""));
        done(database.transact("m", sql -> sql.update("CREATE TABLE kept AS SELECT * FROM accounts")));
        assertThat(done(away.remove("mq", "ann"))).isEqualTo(OK);
        // As create() ends once it has waited in vain.
        done(database.transact("m", sql -> sql.update("INSERT INTO accounts SELECT * FROM kept")));
        assertThat(done(away.find("mq", "ann"))).isEmpty();
        assertThat(done(away.checkPassword("mq", "ann", "first", HERE))).isEqualTo(NO_SUCH_ACCOUNT);

        CompletableFuture<Boolean> discarded = new CompletableFuture<>();
        accounts(open(folder, url), (realm, name) -> {
            removed.add(realm + " " + name);
            return discarded;
        });
        await().atMost(PATIENCE).until(() -> !removed.isEmpty());
        assertThat(done(away.find("mq", "ann"))).isEmpty();
        discarded.complete(true);
        await().atMost(PATIENCE).until(() -> done(away.find("mq", "ann")).isPresent());
        assertThat(removed).containsOnly("mq Ann");
    }

    @Test
    void guessingIsThrottledForAMinuteAndOnlyForTheGuesser() {
        Accounts accounts = accounts();
        done(accounts.create("mq", "ann", "right", ""));
        for (int i = 0; i < 3; i++) {
            assertThat(done(accounts.checkPassword("mq", "ann", "guess", HERE))).isEqualTo(WRONG_PASSWORD);
        }
        assertThat(done(accounts.checkPassword("mq", "ANN", "right", HERE))).isEqualTo(THROTTLED);
        assertThat(done(accounts.checkPassword("mq", "ann", "right", "127.0.0.2")))
                .isEqualTo(OK);
        for (int i = 0; i < 27; i++) {
            assertThat(done(accounts.checkProof("mq", "user" + i, "c", new byte[32], HERE)))
                    .isEqualTo(NO_SUCH_ACCOUNT);
        }
        assertThat(done(accounts.checkProof("mq", "another", "c", new byte[32], HERE)))
                .isEqualTo(THROTTLED);
        clock.addAndGet(TimeUnit.MINUTES.toNanos(1));
        assertThat(done(accounts.checkPassword("mq", "ann", "right", HERE))).isEqualTo(OK);
    }

    @Test
    void whatTheDatabaseHoldsIsNoProof() {
        Accounts accounts = accounts();
        done(accounts.create("mq", "ann", "same", ""));
        done(accounts.create("mq", "bob", "same", ""));
        List<byte[]> keys = database.read(
                sql -> sql.query("SELECT stored_key FROM accounts ORDER BY name", row -> row.getBytes(1)));
        assertThat(keys.get(0)).isNotEqualTo(keys.get(1));
        assertThat(done(accounts.checkProof("mq", "ann", "challenge", keys.get(0), HERE)))
                .isEqualTo(WRONG_PASSWORD);
    }
}
