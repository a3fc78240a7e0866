package org.simsa.distribution;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.simsa.harness.Simsa;

/** Wine's {@code cmd} with a Java runtime for Windows, and a Windows installation of its own. */
final class WineShell implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(60);
    private static final Path RUNTIME = Unpacked.FOLDER.resolveSibling("windows/sonar-scanner-5.0.1.3006-windows/jre");

    /** Output goes to a file, since the Windows JVM cannot use a Unix pipe. */
    record Run(Process process, Path log) {
        String output() throws IOException {
            return new String(Files.readAllBytes(log), UTF_8);
        }

        void awaitOutput(String text) {
            await().atMost(PATIENCE).untilAsserted(() -> assertThat(output()).contains(text));
        }

        String outputOnExit(int exitCode) throws IOException {
            await().atMost(PATIENCE).until(() -> !process.isAlive());
            assertThat(process.exitValue()).as(output()).isEqualTo(exitCode);
            return output();
        }
    }

    private final Path scratch;

    WineShell(Path scratch) {
        this.scratch = scratch;
        // The shell spells the name, since this JVM may be in the C locale.
        String script =
                "name=$(printf 'Gr\\303\\274\\303\\237e (2)'); mkdir \"$name\" && ln -s \"$name\" folder && wineboot -i >/dev/null 2>&1";
        Simsa.run(command("sh", "-c", script), "").outOrFail();
    }

    /** A link to the folder in which commands run. */
    Path folder() {
        return scratch.resolve("folder");
    }

    Run start(String lines, String javaOptions) throws IOException {
        Path batch = Files.writeString(Files.createTempFile(scratch, "run", ".cmd"), "@echo off\r\n" + lines + "\r\n");
        Path log = Files.createTempFile(scratch, "run", ".log");
        ProcessBuilder command = command("wine", "cmd", "/c", windowsPath(batch))
                .directory(folder().toFile())
                .redirectInput(Files.createTempFile(scratch, "run", ".in").toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        if (!javaOptions.isEmpty()) {
            command.environment().put("JAVA_OPTS", javaOptions);
        }
        return new Run(command.start(), log);
    }

    private ProcessBuilder command(String... words) {
        ProcessBuilder command = new ProcessBuilder(List.of(words)).directory(scratch.toFile());
        command.environment().keySet().removeIf(name -> name.startsWith("SIMSA_") || name.startsWith("JAVA_"));
        command.environment()
                .putAll(Map.of(
                        "WINEPREFIX", scratch.resolve("wine").toString(),
                        "WINEDEBUG", "-all",
                        "WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe=",
                        "LC_ALL", "C.UTF-8",
                        "JAVA_HOME", windowsPath(RUNTIME)));
        return command;
    }

    private static String windowsPath(Path path) {
        return "Z:" + path.toString().replace('/', '\\');
    }

    /** Ends the processes of this installation alone. Its links lead all over the disk, so rm removes it. */
    @Override
    public void close() {
        Simsa.run(command("sh", "-c", "wineserver -k; wineserver -w; rm -rf ./wine ./Gr*"), "")
                .outOrFail();
    }
}
