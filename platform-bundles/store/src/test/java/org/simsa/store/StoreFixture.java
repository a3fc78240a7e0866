package org.simsa.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.api.StoreException;
import org.simsa.spi.admin.HealthCheck;
import org.simsa.spi.admin.HealthCheck.Problem;
import org.simsa.spi.routing.KeyValues;
import org.simsa.spi.settings.Settings;
import org.simsa.store.accounts.StoredAccounts;
import org.simsa.store.jdbc.JdbcDatabase;
import org.simsa.store.jdbc.JdbcValues;
import org.simsa.store.jdbc.StoreMonitor;

/** Opens a database for each test, and closes whatever the test opened. */
abstract class StoreFixture {
    static final Duration PATIENCE = Duration.ofSeconds(60);

    @TempDir
    Path folder;

    private final List<JdbcDatabase> opened = new ArrayList<>();
    private final List<StoreMonitor> monitors = new ArrayList<>();
    final List<StoredAccounts> services = new ArrayList<>();
    String url;
    JdbcDatabase database;
    KeyValues values;

    abstract String newUrl();

    /** Opens a database made from a backup. */
    abstract JdbcDatabase restore(Path backup) throws IOException;

    @BeforeEach
    void openTheFirst() {
        url = newUrl();
        database = open(folder, url);
        values = new JdbcValues(database);
    }

    @AfterEach
    void closeAll() {
        monitors.forEach(StoreMonitor::close);
        services.forEach(StoredAccounts::close);
        opened.forEach(JdbcDatabase::close);
    }

    JdbcDatabase open(Path data, String address) {
        opened.add(new JdbcDatabase(data, new Settings(Map.of("store.url", address))));
        return opened.get(opened.size() - 1);
    }

    JdbcDatabase openImpatient() {
        opened.add(new JdbcDatabase(folder, new Settings(Map.of("store.url", url, "store.timeout", "1s"))));
        return opened.get(opened.size() - 1);
    }

    HealthCheck monitor(JdbcDatabase of) {
        monitors.add(new StoreMonitor(of, Duration.ofMillis(20)));
        return monitors.get(monitors.size() - 1);
    }

    static Problem awaitProblem(HealthCheck check, String text) {
        return await().atMost(PATIENCE)
                .until(
                        () -> check.problems().stream()
                                .filter(problem -> problem.sentence().contains(text))
                                .findFirst(),
                        Optional::isPresent)
                .orElseThrow();
    }

    static void awaitHealth(HealthCheck check) {
        await().atMost(PATIENCE)
                .untilAsserted(() -> assertThat(check.problems()).isEmpty());
    }

    /** Requires that the work fails, and that the writes before and after it in its transaction do not. */
    void failsAlone(JdbcDatabase in, Function<Sql, ?> work, String message) {
        KeyValues bystander = new JdbcValues(in);
        byte[] value = bytes(UUID.randomUUID().toString());
        CompletableFuture<Boolean> inside = new CompletableFuture<>();
        CompletableFuture<Boolean> gate = new CompletableFuture<>();
        in.write(sql -> inside.complete(true) && gate.join());
        done(inside);
        CompletionStage<Void> before = bystander.put("other", "before", value);
        CompletionStage<?> faulty = in.transact("m", work);
        CompletionStage<Void> after = bystander.put("other", "after", value);
        gate.complete(true);
        done(before);
        done(after);
        assertThatThrownBy(() -> done(faulty))
                .hasCauseInstanceOf(StoreException.class)
                .hasMessageFindingMatch(message);
        assertThat(bystander.get("other", "before")).hasValue(value);
        assertThat(bystander.get("other", "after")).hasValue(value);
    }

    static <T> T done(CompletionStage<T> work) {
        return work.toCompletableFuture()
                .orTimeout(PATIENCE.toSeconds(), TimeUnit.SECONDS)
                .join();
    }

    static byte[] bytes(String text) {
        return text.getBytes(UTF_8);
    }
}
