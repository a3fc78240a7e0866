package org.simsa.runner.compiler;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.osgi.framework.Version;
import org.simsa.deploy.artifact.Artifact;
import org.simsa.deploy.artifact.BundleWrapper;

class FrameworkNeedTest {
    private static final Artifact.DeclaredModule RACE = new Artifact.DeclaredModule("game.Race", "Race", "GAME");
    private static final String DESCRIPTION = "OSGI-INF/game.Race.xml";

    @TempDir
    Path folder;

    private final Map<String, String> headers = new HashMap<>();
    private final Map<String, String> entries =
            new HashMap<>(Map.of("game/Race.class", "", DESCRIPTION, "<component init=\"0\"/>"));

    @Test
    void aPlainModuleNeedsNoneButALibraryOrAnExporterDoes() throws IOException {
        assertThat(needs(RACE, false)).isFalse();
        assertThat(needs(null, false)).isTrue();
        assertThat(needs(RACE, true)).isTrue();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            false | Import-Package   | org.simsa.api;version="[1.0,2)",org.slf4j,javax.crypto
            false | Import-Package   | com.absent;version="[1,2)";resolution:=optional
            false | Bundle-ClassPath | .
            true  | Import-Package   | org.simsa.api;version="[1.0,2)",org.osgi.framework
            true  | Import-Package   | com.neighbour.second;resolution:=optional
            true  | Require-Bundle   | com.neighbour
            true  | Bundle-Activator | game.Activator
            true  | Bundle-ClassPath | .,lib/dice.jar
            """)
    void theManifestTells(boolean needed, String header, String value) throws IOException {
        headers.put(header, value);

        assertThat(needs(RACE, false)).isEqualTo(needed);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "org.slf4j;resolution:=\"optional\",com.neighbour.first;version=\"1\"",
                "org.simsa.api;com.neighbour.first;version=\"1\""
            })
    void anImportIsSeenInEveryFormThatOsgiAllows(String imports) throws IOException {
        headers.put("Import-Package", imports);

        assertThat(needs(RACE, false)).isTrue();
    }

    @Test
    void librariesThatTheServerPackedItselfNeedNone() throws IOException {
        headers.putAll(Map.of("Bundle-ClassPath", ".,lib/dice.jar", BundleWrapper.WRAPPED, "true"));

        assertThat(needs(RACE, false)).isFalse();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<component><reference name=\"dice\"/></component>",
                "<component><properties entry=\"a\"/></component>",
                "<component activate=\"start\"/>",
                "<component deactivate=\"stop\"/>",
                "<component modified=\"change\"/>",
                "<component configuration-pid=\"game\"/>",
                "<component init=\"1\"/>"
            })
    void aComponentThatIsMoreThanAClassNeedsOne(String xml) throws IOException {
        entries.put(DESCRIPTION, xml);

        assertThat(needs(RACE, false)).isTrue();
    }

    @Test
    void aSecondComponentOrOneThatIsNotNamedForItsClassNeedsOne() throws IOException {
        assertThat(needs(new Artifact.DeclaredModule("race", "Race", "GAME"), false))
                .isTrue();

        entries.put("OSGI-INF/game.Dice.xml", "<component/>");
        assertThat(needs(RACE, false)).isTrue();
    }

    private boolean needs(Artifact.DeclaredModule module, boolean exports) throws IOException {
        Path neighbour = jar(Map.of("Export-Package", "com.neighbour.first;uses:=\"a,b\",com.neighbour.second"));
        return FrameworkNeed.of(
                new Artifact(jar(headers), "", "race", Version.emptyVersion, module, exports), List.of(neighbour));
    }

    private Path jar(Map<String, String> mainHeaders) throws IOException {
        Manifest manifest = new Manifest();
        manifest.getMainAttributes().putValue("Manifest-Version", "1.0");
        mainHeaders.forEach(manifest.getMainAttributes()::putValue);
        Path file = Files.createTempFile(folder, "bundle", ".jar");
        try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(file), manifest)) {
            for (Map.Entry<String, String> entry : entries.entrySet()) {
                out.putNextEntry(new JarEntry(entry.getKey()));
                out.write(entry.getValue().getBytes(UTF_8));
            }
        }
        return file;
    }
}
