package org.simsa.settings.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.simsa.harness.Manual;
import org.simsa.settings.catalogue.Catalogue;
import org.simsa.spi.settings.LimitSettings;
import org.simsa.spi.settings.NetworkSettings;
import org.simsa.spi.settings.Setting;
import org.simsa.spi.settings.Settings;

/** After changing the catalogue: {@code mvn -q test -pl platform-bundles/settings -am -Dtest=SettingsManualTest -Dsimsa.docs.update}. */
class SettingsManualTest {
    private final Manual manual = Manual.page("server/settings.md");

    @Test
    void listsTheCatalogue() throws IOException {
        StringBuilder tables = new StringBuilder();
        for (Catalogue.Section section : Catalogue.SECTIONS) {
            tables.append("\n## " + section.title() + "\n\n| Key | Default | Applies | Meaning |\n|---|---|---|---|\n");
            for (Setting<?> setting : section.settings()) {
                tables.append("| `%s` | %s | %s | %s |\n"
                        .formatted(
                                setting.key(),
                                setting.defaultText().isEmpty() ? "empty" : "`" + setting.defaultText() + "`",
                                setting.live() ? "live" : "restart",
                                setting.help().replaceAll("[|*<]", "\\\\$0")));
            }
        }
        manual.requireGenerated("settings", tables + "\n");
    }

    @Test
    void itsExampleFileReadsAsItSays() throws IOException {
        ResolvedSettings resolution =
                new ResolvedSettings(new SettingsText(manual.example("ini").getBytes(UTF_8)).assignments(), Map.of());
        Settings settings = new Settings(ResolvedSettings.texts(resolution.values));

        assertThat(resolution.errors).isEmpty();
        assertThat(resolution.warnings).isEmpty();
        assertThat(settings.get(LimitSettings.STALL_TIME)).hasSeconds(90);
        assertThat(settings.get(NetworkSettings.TLS_KEY)).isEqualTo("C:\\Users\\teacher\\key.pem");
        assertThat(settings.get(NetworkSettings.MODULE_SECRET)).isEqualTo("quotes keep a # and outer spaces");
    }
}
