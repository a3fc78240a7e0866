package org.simsa.settings.file;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.simsa.spi.AdminException;
import org.simsa.spi.settings.Settings;

/** A student's module has a colon in its name, and a colon may also end a key. */
class StudentKeysTest {
    @TempDir
    Path home;

    private Map<String, String> published = Map.of();

    @ParameterizedTest
    @ValueSource(strings = {"ann:Race", "ann-2:Grand Prix", "ann.lee:Race"})
    void aKeyIsSetSavedReadBackAndRemoved(String module) throws IOException {
        String key = "module." + module + ".colour";
        SettingsStore store = open("");
        store.set(key, "blue");
        store.set(key, "a:b=c.d");
        assertThat(Files.readAllLines(home.resolve(SettingsText.NAME)))
                .filteredOn(line -> line.contains(".colour"))
                .hasSize(1);

        store = open("");
        assertThat(store.startProblem()).isEmpty();
        assertThat(new Settings(published).ofModule(module, "colour")).hasValue("a:b=c.d");

        store.reset(key);
        assertThat(new Settings(published).ofModule(module, "colour")).isEmpty();
        assertThat(home.resolve(SettingsText.NAME)).content().doesNotContain(".colour");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            module.ann:Race.colour = red   | module.ann:race.colour | red
            Module.Ann:Race.colour: red    | module.ann:race.colour | red
            module.secret:ab.cd==          | module.secret          | ab.cd==
            module.secret : ab.cd:ef       | module.secret          | ab.cd:ef
            module.Quiz.url:a.example/?b=c | module.quiz.url        | a.example/?b=c
            """)
    void aLineWithAColonSetsOneKey(String line, String key, String value) throws IOException {
        Files.createDirectories(home.resolve("etc"));
        Files.writeString(home.resolve(SettingsText.NAME), line);

        assertThat(open("").startProblem()).isEmpty();
        assertThat(published).containsEntry(key, value);
        assertThat(published.values()).containsOnlyOnce(value);
    }

    @Test
    void aFlagSetsIt() {
        open("module.ann:Race.colour=red");

        assertThat(published).containsEntry("module.ann:race.colour", "red");
    }

    @Test
    void aStudentNamedLikeASettingDoesNotChangeThatSetting() {
        SettingsStore store = open("");
        store.set("module.secret", "hunter2");
        try {
            store.set("module.secret:Race.colour", "red");
        } catch (AdminException refusal) {
            assertThat(refusal).hasMessageContaining("module.secret");
        }

        assertThat(published).containsEntry("module.secret", "hunter2");
    }

    private SettingsStore open(String flags) {
        return new SettingsStore(
                home,
                SettingAssignment.overrides(Map.of(), flags),
                new DeclaredKeys(List::of),
                values -> published = Map.copyOf(values));
    }
}
