package org.simsa.classroom.data;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.api.StoreException;
import org.simsa.classroom.files.PushedFiles;

class OldClassImportTest {
    /** The mark, the kind, a count, and each name and value after its length. */
    private static final byte[] STORE = HexFormat.of()
            .parseHex("53494d53" + "0007" + hex("store-1") + "00000003"
                    + "0009" + hex("race\nbest") + "00000002" + hex("42")
                    + "0009" + hex("race\n\u00e5\nb") + "00000000"
                    + "000c" + hex("race<kept>\nr") + "00000001" + hex("k"));

    @TempDir
    Path data;

    private static String hex(String text) {
        return HexFormat.of().formatHex(text.getBytes(UTF_8));
    }

    private static byte[] zip(String text) throws IOException {
        return new PushedFiles(new TreeMap<>(Map.of("Main.java", text.getBytes(UTF_8)))).toZip();
    }

    /** Returns the folder of ann's project. */
    private static Path writeClass(Path folder) throws IOException {
        Path race = Files.createDirectories(folder.resolve("students/3/projects/race"));
        Files.writeString(folder.resolve("students.json"), """
                {"format":1,"teacher":"%s","lastId":4,"students":[{"id":3,"name":"ann","token":"%s"},{"id":4,"name":"bob","token":"b"}]}
                """.formatted(
                        ClassRegister.hashOf("class-teacher"), ClassRegister.hashOf("class-ann")));
        Files.writeString(folder.resolve("students/3/log.json"), """
                {"format":1,"next":500,"lines":[{"time":"2026-09-01T12:00:00.001Z","module":"ann:Race","text":"hello"}]}""");
        Files.writeString(race.resolve("project.json"), """
                {"format":1,"name":"Race","module":"ann:Race","version":7,"stopped":true,"refusal":"No.","versions":[
                {"version":7,"time":"2026-09-01T12:00:00Z"},{"version":8,"time":"2026-09-02T12:00:00Z"}]}""");
        for (String name : List.of("7", "8", "refused")) {
            Files.write(race.resolve(name + ".zip"), zip("code " + name));
        }
        Files.write(race.resolve("store.bin"), STORE);
        return race;
    }

    private static void assertWhole(ClassDatabase database) throws IOException {
        ClassRegister register = new ClassRegister(database);
        assertThat(register.withToken("class-ann"))
                .map(ClassRegister.Member::id)
                .hasValue(3L);
        assertThat(register.isTeachers("class-teacher")).isTrue();
        StoredProject race = StoredProject.loadAll(database).get(3L).get(0);
        assertThat(race.description())
                .extracting("name", "current", "stopped", "refusal", "storeName")
                .containsExactly("Race", 7L, true, "No.", "race");
        assertThat(race.description().versions())
                .map(KeptVersion::time)
                .containsExactly("2026-09-01T12:00:00Z", "2026-09-02T12:00:00Z");
        for (String name : List.of("7", "8", "refused")) {
            assertThat(race.files(name).byPath().get("Main.java"))
                    .asString(UTF_8)
                    .isEqualTo("code " + name);
        }
        Map<String, String> values = new HashMap<>();
        race.store().load(page -> page.forEach((name, value) -> values.put(name, new String(value, UTF_8))));
        assertThat(values).isEqualTo(Map.of("race\nbest", "42", "race\n\u00e5\nb", "", "race<kept>\nr", "k"));
        assertThat(LogWriter.load(database).open(3).after(0))
                .isEqualTo(new StudentLog.LogPage(
                        500, List.of(new StudentLog.LogLine("2026-09-01T12:00:00.001Z", "ann:Race", "hello"))));
    }

    @Test
    void itCanBeCutOffBeforeAnyTransactionAndRunAgain() throws IOException {
        int cuts = 0;
        for (boolean wasCut = true; wasCut; cuts++) {
            Path home = Files.createDirectories(data.resolve("cut-" + cuts));
            Path race = writeClass(home.resolve("class"));
            OldClassImport files = new OldClassImport(home.resolve("class"));
            try (TestDatabase database = new TestDatabase(home)) {
                database.transactionsLeft = cuts;
                try {
                    files.run(database.open());
                    wasCut = false;
                } catch (StoreException cut) {
                    assertThat(database.rowsIn("simsa_students") == 2 || Files.exists(race.resolve("store.bin")))
                            .isTrue();
                }
                database.transactionsLeft = Integer.MAX_VALUE;
                files.run(database.open());
                assertWhole(database.open());
                assertThat(home.resolve("class")).isEmptyDirectory();
            }
        }
        assertThat(cuts).isGreaterThan(8);
    }

    @Test
    void aDamagedFileIsKeptAndNamedAndTheRestIsMoved() throws IOException {
        Path race = writeClass(data.resolve("class"));
        Files.delete(race.resolve("8.zip"));
        Files.write(race.resolve("store.bin"), new byte[3]);
        Files.writeString(
                Files.createDirectories(race.resolveSibling("other")).resolve("project.json"), "{\"format\":2}");
        OldClassImport files = new OldClassImport(data.resolve("class"));
        try (TestDatabase database = new TestDatabase(data)) {
            files.run(database.open());
            assertThat(StoredProject.loadAll(database.open())
                            .get(3L)
                            .get(0)
                            .description()
                            .versions())
                    .hasSize(1);
            assertThat(LogWriter.load(database.open()).open(3).after(0).toString())
                    .contains("8.zip", "store.bin is damaged", "does not know");
        }
        assertThat(data.resolve("class/damaged/3-race/store.bin")).hasSize(3);
        assertThat(data.resolve("class/damaged/3-other/project.json")).exists();
        assertThat(files.leftovers()).singleElement().asString().contains("damaged");
    }

    @Test
    void aDamagedRegisterMovesNothing() throws IOException {
        Path race = writeClass(data);
        Files.writeString(data.resolve("students.json"), "{\"format\":1,\"stud");
        try (TestDatabase database = new TestDatabase(data)) {
            assertThatThrownBy(() -> new OldClassImport(data).run(database.open()))
                    .hasMessageContaining("students.json is damaged");
        }
        assertThat(race.resolve("7.zip")).exists();
    }

    @Test
    void aClassInTheDatabaseIsNeverWrittenOver() throws IOException {
        Path race = writeClass(data);
        OldClassImport files = new OldClassImport(data);
        try (TestDatabase database = new TestDatabase(data)) {
            new ClassRegister(database.open()).add(List.of("cy"));
            files.run(database.open());
            assertThat(new ClassRegister(database.open()).members())
                    .map(ClassRegister.Member::name)
                    .containsExactly("cy");
        }
        assertThat(race.resolve("7.zip")).exists();
        assertThat(files.leftovers()).singleElement().asString().contains("another class");
    }

    @Test
    void aStoreThatIsCutShortOrHasAWrongNumberIsDamagedAndNotTakenForASmallerOne() throws IOException {
        List<byte[]> damaged = new ArrayList<>();
        IntStream.range(1, STORE.length).forEach(length -> damaged.add(Arrays.copyOf(STORE, length)));
        Map.of(0, 1, 13, 1, 28, Integer.MAX_VALUE)
                .forEach((at, number) -> damaged.add(
                        ByteBuffer.wrap(STORE.clone()).putInt(at, number).array()));
        damaged.add(ByteBuffer.wrap(STORE.clone()).putInt(13, -1).array());
        damaged.add(ByteBuffer.wrap(STORE.clone()).put(23, (byte) ' ').array());
        for (byte[] bytes : damaged) {
            Path file = Files.write(data.resolve("store.bin"), bytes);
            assertThatThrownBy(() -> OldClassFiles.store(file)).hasMessageContaining("store.bin is damaged");
        }
    }
}
