package org.simsa.settings.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.simsa.settings.catalogue.Catalogue;
import org.simsa.spi.AdminException;

class SettingsTextTest {
    private static final String CLEAN = "# Réglages\nbind = 0.0.0.0\ntls.key = C:\\new\\clé.pem\n";

    @ParameterizedTest
    @CsvSource({"UTF-8,true", "UTF-8,false", "UTF-16LE,true", "UTF-16LE,false", "UTF-16BE,true", "UTF-16BE,false"})
    void aFileAsNotepadSavesItReadsLikeACleanOneAndKeepsItsForm(String encoding, boolean marked) {
        byte[] saved =
                ((marked ? "\uFEFF" : "") + CLEAN.replace("\n", " \u00a0\r\n")).getBytes(Charset.forName(encoding));
        SettingsText text = new SettingsText(saved);

        assertThat(text.assignments()).hasSize(2).isEqualTo(read(CLEAN));
        assertThat(text.assignments().get(1).value()).isEqualTo("C:\\new\\clé.pem");
        assertThat(text.bytes()).isEqualTo(saved);
    }

    @Test
    void aLegacyCodePageIsRefusedWhereItWouldBeMisread() {
        assertThatThrownBy(() -> new SettingsText(CLEAN.getBytes(ISO_8859_1)).assignments())
                .hasMessageContainingAll("etc/simsa.conf line 3", "UTF-8");
    }

    @Test
    void theTemplateSetsNothingUntilItsKeysAreUncommented() {
        String template = new String(SettingsText.template(), UTF_8);
        List<SettingAssignment> uncommented = read(template.replaceAll("(?m)^#(?=\\w)", ""));

        assertThat(read(template)).isEmpty();
        assertThat(uncommented)
                .map(given -> given.key() + "=" + given.value())
                .isEqualTo(Catalogue.all().stream()
                        .map(setting -> setting.key() + "=" + setting.defaultText())
                        .toList());
        assertThat(new ResolvedSettings(uncommented, Map.of()).errors).isEmpty();
    }

    @Property(seed = "1", tries = 500)
    void aValueIsReadBackAsItWasSetOrRefused(
            @ForAll @StringLength(max = 8) @Chars({'a', ' ', '#', '"', '\'', '\\', '=', 'é'}) String value) {
        SettingsText text = new SettingsText(CLEAN.getBytes(UTF_8));
        try {
            text.set("bind", value);
        } catch (AdminException refused) {
            assertThat(value).contains("\"", "'");
            return;
        }
        assertThat(new SettingsText(text.bytes()).assignments().get(0).value()).isEqualTo(value);
    }

    @Property(seed = "2", tries = 500)
    void anyBytesAreReadOrRefusedWithTheirLine(@ForAll byte[] content) {
        try {
            assertThat(new SettingsText(content).assignments())
                    .allMatch(given -> given.source().contains(" line "));
        } catch (AdminException refused) {
            assertThat(refused).hasMessageStartingWith("etc/simsa.conf line ");
        }
    }

    private static List<SettingAssignment> read(String text) {
        return new SettingsText(text.getBytes(UTF_8)).assignments();
    }
}
