package org.simsa.settings.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.spi.settings.Setting;
import org.simsa.spi.settings.Values;

class SettingsStoreTest {
    private static final Setting<Integer> ROUNDS =
            Setting.of("module.Game.rounds", "3", Values.number(1, 9), "How many rounds.");

    @TempDir
    Path home;

    private final Map<String, String> published = new HashMap<>();

    @Test
    void flagsOverrideTheEnvironmentWhichOverridesTheFile() throws IOException {
        write("limit.ids = 1\nlimit.modules = 1\nlimit.idle-time = 1s\nmodule.Quiz.rounds = 4");
        open(
                Map.of("SIMSA_LIMIT_MODULES", "2", "SIMSA_LIMIT_IDLE_TIME", "2s", "SIMSA_MODULE_QUIZ_ROUND_TIME", "9"),
                "limit.modules=3");

        assertThat(published)
                .containsAllEntriesOf(Map.of(
                        "limit.ids",
                        "1",
                        "limit.idle-time",
                        "2s",
                        "limit.modules",
                        "3",
                        "log.level",
                        "info",
                        "module.quiz.rounds",
                        "4",
                        "module.quiz.round-time",
                        "9"));
    }

    @Test
    void aModulesSettingIsCalledInForceOnlyIfItIs() throws IOException {
        write("module.Game.rounds = 12");
        SettingsStore store = open(Map.of(), "");

        assertThat(store.startProblem()).isEmpty();
        assertThat(store.entry("module.Game.rounds").source()).contains("not in force", "from 1 to 9");
        assertThatThrownBy(() -> store.set("module.Game.rounds", "0")).hasMessageContaining("from 1 to 9");
        assertThat(store.set("module.Game.rounds", "5")).endsWith("and in force.");
        assertThat(store.set("module.Game.runds", "5")).endsWith("no effect: the module's settings are rounds.");
        assertThat(store.set("module.Other.rounds", "5")).contains("unchecked").doesNotContain("in force");
    }

    @Test
    void aBadValueStopsTheStartAndNamesFileKeyAndWhatIsAllowed() throws IOException {
        write("\nflow.stall-time = 30");

        assertThat(open(Map.of(), "").startProblem().orElseThrow())
                .contains("etc/simsa.conf line 2", "flow.stall-time", "such as 30s");
        assertThat(published).isEmpty();
    }

    @Test
    void aBadValueABrokenLineOrAMissingFileLeavesTheOldValue() throws IOException {
        write("limit.ids = 5");
        SettingsStore store = open(Map.of(), "");

        save(store, "limit.ids = many\nlimit.modules = 7");
        assertThat(published).containsEntry("limit.ids", "5").containsEntry("limit.modules", "7");
        save(store, "limit.ids 6");
        Files.delete(home.resolve(SettingsText.NAME));
        store.checkFile();
        store.checkFile();
        assertThat(published).containsEntry("limit.ids", "5").containsEntry("limit.modules", "7");
    }

    @Test
    void aFileCaughtInTheMiddleOfASaveIsNotApplied() throws IOException {
        write("module.secret = s");
        SettingsStore store = open(Map.of(), "");
        write("");
        store.checkFile();

        assertThat(published).containsEntry("module.secret", "s");
    }

    @Test
    void aKeyThatNeedsARestartWaitsForIt() {
        SettingsStore store = open(Map.of(), "");

        assertThat(store.set("client.port", "2000")).contains("after a restart");
        assertThat(store.entry("client.port").pending()).contains("2000");
        assertThat(published).containsEntry("client.port", "12345");
        open(Map.of(), "");
        assertThat(published).containsEntry("client.port", "2000");
    }

    @Test
    void settingTakesThePlaceOfAFlagAndResettingRestoresTheDefault() {
        SettingsStore store = open(Map.of(), "limit.ids=3");

        assertThat(store.set("limit.ids", "4")).contains("--set overrides it again");
        assertThat(published).containsEntry("limit.ids", "4");
        store.reset("limit.ids");
        assertThat(published).containsEntry("limit.ids", "10000");
    }

    @Test
    void whatWouldStopTheNextStartIsNotSaved() {
        SettingsStore store = open(Map.of(), "");

        assertThatThrownBy(() -> store.set("limit.paylod", "1")).hasMessageContaining("nearest is limit.payload");
        assertThatThrownBy(() -> store.set("port.offset", "60000")).hasMessageContaining("65535");
        assertThatThrownBy(() -> store.set("bind", "a\nlog.level = x")).hasMessageContaining("one line");
        assertThat(home.resolve(SettingsText.NAME)).hasBinaryContent(SettingsText.template());
    }

    @Test
    void secretsAreNeverShown() {
        SettingsStore store = open(Map.of(), "module.secret=hunter2\nmodule.mail.password=hunter2");

        assertThat(store.entries().toString()).contains("module.mail.password").doesNotContain("hunter2");
    }

    private SettingsStore open(Map<String, String> environment, String flags) {
        return new SettingsStore(
                home,
                SettingAssignment.overrides(environment, flags),
                new DeclaredKeys(() -> List.of(ROUNDS)),
                published::putAll);
    }

    private void write(String text) throws IOException {
        Files.createDirectories(home.resolve("etc"));
        Files.writeString(home.resolve(SettingsText.NAME), text);
    }

    private void save(SettingsStore store, String text) throws IOException {
        write(text);
        store.checkFile();
        store.checkFile();
    }
}
