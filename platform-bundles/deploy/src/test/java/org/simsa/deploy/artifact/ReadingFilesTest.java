package org.simsa.deploy.artifact;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.CharRange;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.osgi.framework.Version;

class ReadingFilesTest {
    @Property(seed = "1", tries = 200)
    void sourceReadsTheSameInEveryUnicodeEncoding(
            @ForAll @CharRange(from = ' ', to = '\u3000') String comment, @ForAll boolean marked) {
        String source = "class A {}\n// " + comment + "\n";
        for (String charset : List.of("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE")) {
            String saved = (marked ? "\uFEFF" : "") + source.replace("\n", "\r\n");
            assertThat(ModuleSources.decode(saved.getBytes(Charset.forName(charset)), "A.java"))
                    .isEqualTo(source);
        }
    }

    @Test
    void aJarCutAtAnyByteIsCalledIncomplete(@TempDir Path folder) throws IOException, DeployException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            zip.putNextEntry(new ZipEntry("notes.txt"));
            zip.write("some words to pack".getBytes(UTF_8));
        }
        byte[] whole = bytes.toByteArray();
        Path jar = Files.write(folder.resolve("a.jar"), whole);
        BundleReader.requireWhole(jar);
        for (int length = 1; length < whole.length; length++) {
            Files.write(jar, Arrays.copyOf(whole, length));
            assertThatThrownBy(() -> BundleReader.requireWhole(jar)).hasMessageContaining("incomplete");
        }
        // As from a downloader that fills in the parts of a file in any order.
        Arrays.fill(whole, 42, 50, (byte) 0);
        Files.write(jar, whole);
        assertThatThrownBy(() -> BundleReader.requireWhole(jar)).hasMessageContaining("incomplete");
    }

    @Property(seed = "1", tries = 200)
    void aModulesNameSurvivesItsComponentDescription(
            @ForAll @StringLength(min = 1, max = 64) @Chars({'a', '&', '"', '\'', ';', 'é', '%'}) String name)
            throws IOException, DeployException {
        byte[] xml = ComponentXml.describe(new ModuleClass("a.B$C", name, name, false, false))
                .getBytes(UTF_8);
        assertThat(ComponentXml.modulesIn(new ByteArrayInputStream(xml), "a.xml"))
                .containsExactly(new Artifact.DeclaredModule("a.B$C", name, name));
    }

    @ParameterizedTest
    @CsvSource({
        "Chat-1.1.jar, chat, 1.1.0",
        "commons-lang3-3.14.0.jar, commons-lang3, 3.14.0",
        "game_v2.0-SNAPSHOT.jar, game, 2.0.0",
        "log4j.jar, log4j, 0.0.0"
    })
    void aFileNameSplitsIntoStemAndVersion(String name, String stem, String version) {
        assertThat(FileNames.stem(name)).isEqualTo(stem);
        assertThat(FileNames.version(name).orElse(Version.emptyVersion)).hasToString(version);
    }
}
