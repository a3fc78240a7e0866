package org.simsa.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.api.StoreException;
import org.simsa.harness.Simsa;
import org.simsa.harness.TestPostgres;
import org.simsa.spi.admin.HealthCheck;
import org.simsa.spi.routing.KeyValues;
import org.simsa.store.jdbc.JdbcDatabase;
import org.simsa.store.jdbc.JdbcFencing;
import org.simsa.store.jdbc.JdbcValues;

@Tag("external")
class PostgresStoreTest extends StoreContract {
    private static TestPostgres postgres;

    @BeforeAll
    static void startPostgres() {
        postgres = TestPostgres.start();
    }

    @AfterAll
    static void stopPostgres() {
        postgres.close();
    }

    @Override
    String newUrl() {
        return postgres.newDatabase();
    }

    @Override
    JdbcDatabase restore(Path backup) {
        String empty = postgres.newDatabase();
        Simsa.run(new ProcessBuilder("psql", "-X", "-f", backup.toString(), empty), "")
                .outOrFail();
        return open(folder, empty);
    }

    @Test
    void aLostServerFailsRequestsUntilItIsBack() {
        JdbcDatabase idle = open(folder, url);
        done(idle.identity());
        done(values.put("m", "k", bytes("before")));
        HealthCheck check = monitor(idle);
        postgres.crash();
        try {
            assertThat(awaitProblem(check, "cannot be written").blocksReadiness())
                    .isTrue();
            assertThatThrownBy(() -> done(values.put("m", "k", bytes("during"))))
                    .hasCauseInstanceOf(StoreException.class);
            assertThatThrownBy(() -> values.get("m", "k")).isInstanceOf(StoreException.class);
        } finally {
            postgres.resume();
        }
        assertThat(values.get("m", "k")).hasValue(bytes("before"));
        done(values.put("m", "k", bytes("after")));
        assertThat(done(idle.identity())).isNotEmpty();
        awaitHealth(check);
    }

    @Test
    void requestsThatTimeOutOnALockLeaveNoBackendWaiting() {
        JdbcDatabase impatient = openImpatient();
        KeyValues blocked = new JdbcValues(impatient);
        done(impatient.identity());
        CompletableFuture<Boolean> locked = new CompletableFuture<>();
        CompletableFuture<Boolean> gate = new CompletableFuture<>();
        database.write(sql -> locked.complete(sql.update("LOCK TABLE module_values") == 0) && gate.join());
        done(locked);
        try {
            assertThatThrownBy(() -> done(blocked.put("m", "k", bytes("v")))).hasMessageContaining("store.timeout");
            assertThatThrownBy(() -> blocked.get("m", "k")).hasMessageContaining("store.timeout");
            List<Boolean> waiting =
                    database.read(sql -> sql.query("SELECT 1 FROM pg_locks WHERE NOT granted", row -> true));
            assertThat(waiting).isEmpty();
        } finally {
            gate.complete(true);
        }
        done(blocked.put("m", "k", bytes("v")));
    }

    @Test
    void whatFailsOnlyAtTheCommitOrSpoilsTheTransactionFailsNoOtherWrite() {
        done(database.write(sql -> sql.update("CREATE TABLE late (n INTEGER UNIQUE DEFERRABLE INITIALLY DEFERRED)")));
        failsAlone(database, sql -> sql.update("INSERT INTO late VALUES (1), (1)"), "duplicate key");
        failsAlone(
                database, sql -> sql.query("SELECT (SELECT generate_series(1, 2))", row -> true), "more than one row");
        failsAlone(database, sql -> sql.update("VACUUM"), "transaction block");
    }

    @Test
    void aBackupKeepsSequencesAndNamesWhatItCannotHold() throws IOException {
        done(database.write(sql -> sql.update("""
                CREATE TABLE "Teams" (id SERIAL PRIMARY KEY, name TEXT COLLATE "C" CHECK (name <> ''));
                CREATE TABLE players (id BIGINT GENERATED ALWAYS AS IDENTITY, team INTEGER REFERENCES "Teams",
                    twice INTEGER GENERATED ALWAYS AS (team * 2) STORED);
                CREATE INDEX by_team ON players (team);
                INSERT INTO "Teams" (name) VALUES ('red'); INSERT INTO players (team) VALUES (1)""")));
        assertThat(database.backUp(folder.resolve("whole"))).isEmpty();
        List<String> players = done(restore(folder.resolve("whole")).write(sql -> {
            sql.update(
                    "INSERT INTO \"Teams\" (name) VALUES ('blue'); INSERT INTO players (team) VALUES (2); DROP INDEX by_team");
            return sql.query("SELECT players::text FROM players ORDER BY id", row -> row.getString(1));
        }));
        assertThat(players).containsExactly("(1,1,2)", "(2,2,4)");

        done(values.put("m", "k", bytes("v")));
        done(database.write(
                sql -> sql.update("CREATE TYPE mood AS ENUM ('glad'); ALTER TABLE players ADD feels mood")));
        assertThat(database.backUp(folder.resolve("part")))
                .containsExactlyInAnyOrder("the type mood", "the table Teams", "the table players");
        assertThat(new JdbcValues(restore(folder.resolve("part"))).get("m", "k"))
                .hasValue(bytes("v"));
    }

    @Test
    void worksThroughPgBouncerAndLeavesItsPoolAsItWas() throws IOException {
        String pooled = postgres.throughPgBouncer(url);
        // Two servers take turns on the pool's one backend, often enough for the driver to name its statements.
        List<KeyValues> servers = List.of(new JdbcValues(open(folder, pooled)), new JdbcValues(open(folder, pooled)));
        for (int i = 0; i < 20; i++) {
            done(servers.get(i % 2).put("m", "k", bytes("" + i)));
            assertThat(servers.get(i % 2).get("m", "k")).hasValue(bytes("" + i));
        }
        assertThat(open(folder, pooled).backUp(folder.resolve("backup"))).isEmpty();
        String changed = "SELECT name FROM pg_settings WHERE source = 'session' AND setting <> reset_val"
                + " AND name NOT IN ('application_name', 'client_encoding', 'TimeZone', 'DateStyle')";
        assertThat(Simsa.run(new ProcessBuilder("psql", "-XAtc", changed, pooled), "")
                        .outOrFail())
                .isBlank();
    }

    @Test
    void serversThatStartTogetherMakeOneSchema() {
        List<CompletionStage<String>> identities =
                Stream.generate(() -> open(folder, url).identity()).limit(4).toList();
        assertThat(identities.stream().map(StoreContract::done).distinct()).hasSize(1);
    }

    private String strictDatabase() {
        String strict = postgres.newDatabase();
        String alter = "ALTER DATABASE " + strict.substring(strict.lastIndexOf('/') + 1)
                + " SET default_transaction_isolation = serializable";
        Simsa.run(new ProcessBuilder("psql", "-Xc", alter, strict), "").outOrFail();
        return strict;
    }

    @Test
    void transactionsAreReadCommittedWhateverTheDefaultAndLeaveThatAsItIs() throws IOException {
        String strict = strictDatabase();
        for (String way : List.of(strict, postgres.throughPgBouncer(strict))) {
            JdbcDatabase server = open(folder, way);
            // Often enough for the driver to name its statements.
            for (int i = 0; i < 10; i++) {
                List<String> level =
                        done(server.write(sql -> sql.query("SHOW transaction_isolation", row -> row.getString(1))));
                assertThat(level).containsExactly("read committed");
            }
            try (JdbcFencing leases = new JdbcFencing(server)) {
                assertThat(leases.lease("simsa", "a", PATIENCE)).isTrue();
                assertThat(leases.lease("simsa", "b", PATIENCE)).isFalse();
            }
            assertThat(Simsa.run(new ProcessBuilder("psql", "-XAtc", "SHOW transaction_isolation", way), "")
                            .outOrFail())
                    .contains("serializable");
        }
    }

    @Test
    void aLeaseThatWaitsForAnotherWriterSeesItsCommitWhateverTheDefaultIsolation() {
        JdbcDatabase server = open(folder, strictDatabase());
        done(server.write(sql -> sql.update("INSERT INTO cluster_leases VALUES ('simsa', 'a', 0)")));
        CompletableFuture<Boolean> locked = new CompletableFuture<>();
        CompletableFuture<Boolean> gate = new CompletableFuture<>();
        server.write(sql -> locked.complete(sql.update("UPDATE cluster_leases SET expires = 1") == 1) && gate.join());
        done(locked);
        try (JdbcFencing leases = new JdbcFencing(server)) {
            CompletableFuture<Boolean> taken =
                    CompletableFuture.supplyAsync(() -> leases.lease("simsa", "b", PATIENCE));
            await().atMost(PATIENCE)
                    .until(() -> !server.read(sql -> sql.query("SELECT 1 FROM pg_locks WHERE NOT granted", row -> true))
                            .isEmpty());
            gate.complete(true);
            assertThat(done(taken)).isTrue();
        }
    }

    @Test
    void takesBothKindsOfUrlAndNeverQuotesAPassword() {
        String identity = done(database.identity());
        String jdbc = "jdbc:" + url.replace("simsa@", "");
        assertThat(done(open(folder, jdbc + "?user=simsa").identity())).isEqualTo(identity);
        assertThat(done(open(folder, url.replace("simsa@", "simsa:p%40s/s%@")).identity()))
                .isEqualTo(identity);
        for (String wrong : List.of(
                jdbc + "/x?password=hunter2", jdbc + "?password=hunter2%", "jdbc:" + url.replace("@", ":hunter2@"))) {
            assertThatThrownBy(() -> done(open(folder, wrong).identity()))
                    .hasMessageContaining("not of the form")
                    .hasMessageNotContaining("hunter2");
        }
    }

    @Test
    void aNodeThatLosesItsPlaceWhileItWaitsForTheOwnerTakesNothing() {
        JdbcDatabase rival = open(folder, url);
        done(new JdbcFencing(database).begin("Game", () -> true).settle());
        CompletableFuture<Boolean> inside = new CompletableFuture<>();
        CompletableFuture<Boolean> gate = new CompletableFuture<>();
        database.transact("Game", sql -> inside.complete(true) && gate.join());
        done(inside);
        CompletionStage<?> claim =
                new JdbcFencing(rival).begin("Game", () -> !gate.isDone()).settle();
        await().atMost(PATIENCE)
                .until(() -> !rival.read(sql -> sql.query("SELECT 1 FROM pg_locks WHERE NOT granted", row -> true))
                        .isEmpty());
        gate.complete(true);
        assertThatThrownBy(() -> done(claim)).hasMessageContaining("taken over");
        done(values.put("game", "score", bytes("1")));
    }

    @Test
    void aLeaseHasOneHolderUntilItRunsOutOrIsGivenUp() {
        try (JdbcFencing leases = new JdbcFencing(database)) {
            assertThat(leases.lease("simsa", "a", PATIENCE)).isTrue();
            assertThat(leases.lease("simsa", "b", PATIENCE)).isFalse();
            assertThat(leases.lease("simsa", "b", Duration.ZERO)).isFalse();
            assertThat(leases.lease("other", "b", PATIENCE)).isTrue();
            assertThat(leases.lease("simsa", "a", Duration.ZERO)).isTrue();
            assertThat(leases.lease("simsa", "b", Duration.ofMillis(50))).isTrue();
            await().atMost(PATIENCE).until(() -> leases.lease("simsa", "a", PATIENCE));
        }
    }
}
