package org.simsa.classroom.data;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.api.StoreException;
import org.simsa.carrier.orders.HostReports;
import org.simsa.classroom.files.PushedFiles;

class StoredProjectTest {
    private static final Instant NOON = Instant.parse("2026-09-01T12:00:00Z");
    private static final long ROOMY = 1 << 20;

    private Path folder;
    private TestDatabase database;
    private StoredProject project;

    @BeforeEach
    void open(@TempDir Path temporary) throws IOException {
        folder = temporary;
        database = new TestDatabase(folder);
        project = StoredProject.create(database.open(), 1, "Race");
    }

    @AfterEach
    void close() {
        database.close();
    }

    private static PushedFiles files(String text) {
        return new PushedFiles(new TreeMap<>(Map.of("Main.java", text.getBytes(UTF_8))));
    }

    private static String textOf(PushedFiles files) {
        return new String(files.byPath().get("Main.java"), UTF_8);
    }

    private static BuildFacts facts(String module) {
        return new BuildFacts(module, "Main", false, false, true, 1, 17, Map.of(module, "GAME"));
    }

    private List<Path> jarOf(String text) throws IOException {
        return List.of(Files.writeString(folder.resolve("0.jar"), "compiled " + text));
    }

    private ProjectDescription accept(String module, String text) throws IOException {
        return project.accept(files(text), NOON, facts(module), jarOf(text));
    }

    private void push(String module, String text, long mostBytes) throws IOException {
        project.served(accept(module, text), Map.of(module, "GAME"), mostBytes);
    }

    private StoredProject afterRestart() throws IOException {
        return StoredProject.loadAll(database.open()).get(1L).get(0);
    }

    @Test
    void theLastTwentyVersionsAreKeptAndFewerIfTheyAreLarge() throws IOException {
        for (int i = 1; i <= 23; i++) {
            push("Race", "version " + i, ROOMY);
        }
        push("Race", "version 23", ROOMY);
        StoredProject loaded = afterRestart();
        assertThat(loaded.description()).isEqualTo(project.description());
        assertThat(loaded.description().versions()).hasSize(20);
        assertThat(textOf(loaded.files(4))).isEqualTo("version 4");
        assertThatThrownBy(() -> loaded.files(3)).hasMessageContaining("no such version");

        push("Race", "large", 1);
        assertThat(List.of("simsa_project_versions", "simsa_project_builds", "simsa_project_jars"))
                .map(database::rowsIn)
                .containsOnly(1L);
    }

    @Test
    void aPushThatIsNotStoredHasNotHappened() throws IOException {
        push("Race", "one", ROOMY);
        database.run("CREATE TRIGGER full BEFORE INSERT ON simsa_project_builds BEGIN SELECT RAISE(FAIL, 'full'); END");
        assertThatThrownBy(() -> accept("Race", "two")).isInstanceOf(StoreException.class);
        assertThat(afterRestart().description()).isEqualTo(project.description());
        assertThat(database.rowsIn("simsa_project_versions")).isOne();
    }

    @Test
    void aPushThatWasNeverTriedIsCurrentAfterACrashAndCanStillGiveWay() throws IOException {
        push("Race", "one", ROOMY);
        accept("Sprint", "two");
        project = afterRestart();
        assertThat(project.description().isUntried()).isTrue();
        assertThat(project.description().build().module()).isEqualTo("Sprint");

        project.fallBack("It throws.\0");
        StoredProject loaded = afterRestart();
        assertThat(loaded.description().build().module()).isEqualTo("Race");
        assertThat(loaded.jar(1, 0).orElseThrow()).asString(UTF_8).isEqualTo("compiled one");
        assertThat(List.of(loaded.files("refused"), loaded.files("2")))
                .map(StoredProjectTest::textOf)
                .containsOnly("two");
    }

    @Test
    void aRefusedPushOutlastsAStopAStartAndARollback() throws IOException {
        push("Race", "one", ROOMY);
        push("Race", "two", ROOMY);
        project.refuse(files("broken"), NOON, "It does not compile.");
        project.setStopped(true);
        project.served(project.select(2, facts("Race"), jarOf("two")), Map.of(), ROOMY);
        assertThat(afterRestart().description().refusal()).isEqualTo("It does not compile.");

        project.served(project.select(1, facts("Race"), jarOf("one")), Map.of(), ROOMY);
        assertThat(afterRestart().description().refusal()).isEmpty();
        assertThat(afterRestart().refused().orElseThrow().time()).isEqualTo(NOON);

        push("Race", "three", ROOMY);
        assertThat(afterRestart().refused()).isEmpty();
    }

    @Test
    void whateverHappensToItTheDatabaseAgreesAndHasTheCodeThatIsToRun() throws IOException {
        Random random = new Random(28);
        for (int step = 0; step < 250; step++) {
            String text = "text " + random.nextInt(4);
            ProjectDescription before = project.description();
            switch (step == 0 ? 0 : random.nextInt(6)) {
                case 0 -> push("Race", text, 600);
                case 1 -> project.postponed(accept("Race", text), 600);
                case 2 -> project.takeBack(accept("Race", text), "It throws.");
                case 3 -> project.refuse(files(text), NOON, "It does not compile.");
                case 4 -> {
                    long version = before.versions()
                            .get(random.nextInt(before.versions().size()))
                            .number();
                    project.unselect(project.select(version, facts("Race"), jarOf(textOf(project.files(version)))));
                }
                default -> {
                    if (before.isUntried()) {
                        project.fallBack("It throws.");
                    }
                }
            }
            StoredProject loaded = afterRestart();
            ProjectDescription now = loaded.description();
            assertThat(now).isEqualTo(project.description());
            assertThat(loaded.refused().isPresent()).isEqualTo(!now.refusal().isEmpty());
            assertThat(now.buildOf(now.served()).isUsable()).isTrue();
            for (long version : List.of(now.current(), now.served())) {
                String code = textOf(loaded.files(version));
                if (now.buildOf(version).isUsable()) {
                    assertThat(loaded.jar(version, 0).orElseThrow())
                            .asString(UTF_8)
                            .isEqualTo("compiled " + code);
                }
            }
        }
    }

    @Test
    void theStoreGoesWithTheModuleToANewName() throws IOException {
        push("Race", "one", ROOMY);
        push("Sprint", "two", ROOMY);
        assertThat(project.description().storeName()).isEqualTo("race");

        // Release 1.1.0 kept a store for each name.
        project.store().save(Map.of("older\nbest", new byte[1]), List.of(), HostReports.NEVER, ROOMY);
        push("Older", "three", ROOMY);
        assertThat(project.description().storeName()).isEqualTo("older");
    }

    @Test
    void aLargeStoreComesBackWholeAndDamageIsNamed() {
        Map<String, byte[]> values = new HashMap<>();
        IntStream.range(0, 4000).forEach(i -> values.put("race\n\u00e5" + i, new byte[i % 3]));
        project.store().save(values, List.of(), HostReports.NEVER, ROOMY);
        project.store().save(Map.of(), List.of("race\n\u00e57"), HostReports.NEVER, ROOMY);
        Map<String, byte[]> loaded = new HashMap<>();
        project.store().load(loaded::putAll);
        assertThat(loaded).hasSize(3999).doesNotContainKey("race\n\u00e57").containsEntry("race\n\u00e53", new byte[0]);

        database.run("UPDATE simsa_project_values SET content = x'01' WHERE rowid = 5");
        assertThatThrownBy(() -> project.store().load(page -> {})).hasMessageContaining("fails its checksum");
    }

    @Test
    void aJvmThatIgnoresItsQuotaIsStoppedAndOneThatOverwritesIsNot() {
        assertThat(IntStream.range(0, 20)
                        .allMatch(i -> project.store()
                                .save(Map.of("race\na", new byte[900]), List.of(), HostReports.NEVER, 1000)))
                .isTrue();
        assertThat(IntStream.range(0, 5)
                        .allMatch(i -> project.store()
                                .save(Map.of("race\n" + i, new byte[900]), List.of(), HostReports.NEVER, 1000)))
                .isFalse();
    }

    @Test
    void aDeletedProjectLeavesNothingEvenIfASaveComesLate() throws IOException {
        push("Race", "one", ROOMY);
        project.store().save(Map.of("race\na", new byte[1]), List.of(), HostReports.NEVER, ROOMY);
        project.delete();
        project.store().save(Map.of("race\nb", new byte[1]), List.of(), HostReports.NEVER, ROOMY);
        assertThat(ClassDatabase.PROJECT_TABLES).map(database::rowsIn).containsOnly(0L);
    }
}
