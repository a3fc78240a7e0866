package org.simsa.settings.file;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Dictionary;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.osgi.framework.FrameworkUtil;
import org.simsa.harness.Folders;

class ConfigurationFilesTest {
    @TempDir
    Path folder;

    private static Dictionary<String, Object> configuration(String pid, Map<String, Object> values) {
        Map<String, Object> all = new HashMap<>(values);
        all.put("service.pid", pid);
        return FrameworkUtil.asDictionary(all);
    }

    @Property(seed = "1", tries = 150)
    void anyConfigurationComesBackAsItWasSaved(
            @ForAll("texts") String pid, @ForAll("texts") String key, @ForAll("values") Object value)
            throws IOException {
        Path own = Files.createTempDirectory("configurations");
        try {
            new ConfigurationFiles(own).store(pid, configuration(pid, Map.of(key, value)));
            assertThat(new ConfigurationFiles(own).load(pid).get(key)).isEqualTo(value);
        } finally {
            Folders.delete(own);
        }
    }

    @Provide
    Arbitrary<String> texts() {
        return Arbitraries.strings()
                .withChars("aA./\\ =\"#,[(|~:\n\r\t\0\u00e9\u2028")
                .ofMinLength(1)
                .ofMaxLength(6);
    }

    @Provide
    Arbitrary<Object> values() {
        return Arbitraries.oneOf(
                texts(),
                texts().list().ofMaxSize(3),
                texts().array(String[].class).ofMaxSize(3),
                Arbitraries.longs(),
                Arbitraries.doubles(),
                Arbitraries.integers().array(int[].class).ofMaxSize(3),
                Arbitraries.of("", true, '"', (byte) 1, (short) 1, 1.5f, List.of(1L, 2L), new Boolean[] {false}));
    }

    @Test
    void theServersOwnAreNeverWritten() throws IOException {
        ConfigurationFiles files = new ConfigurationFiles(folder);
        for (String pid : List.of("org.simsa", "org.simsa|org.simsa.core", "org.ops4j.pax.logging")) {
            files.store(pid, configuration(pid, Map.of("secret", "hunter2")));
            assertThat(files.load(pid).get("secret")).isEqualTo("hunter2");
        }
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void aDeletedOneStaysAwayAndADamagedOneIsPutAside() throws IOException {
        ConfigurationFiles files = new ConfigurationFiles(folder);
        for (String pid : List.of("kept", "deleted", "damaged")) {
            files.store(pid, configuration(pid, Map.of()));
        }
        files.delete("deleted");
        try (Stream<Path> saved = Files.list(folder)) {
            Path damaged = saved.filter(file -> file.getFileName().toString().startsWith("damaged"))
                    .findFirst()
                    .orElseThrow();
            Files.writeString(damaged, "n=I\"x\"");
        }
        assertThat(Stream.of("kept", "deleted", "damaged").filter(new ConfigurationFiles(folder)::exists))
                .containsExactly("kept");
        assertThat(folder).isDirectoryContaining("glob:**.damaged");
    }
}
