package org.simsa.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;

/** Runs a script of the npm project in {@code src/test/js}, where {@code npm ci} must have been run. */
public final class NodeScript {
    private static final Path PROJECT = Path.of("src/test/js").toAbsolutePath();

    private NodeScript() {}

    /** The process for a script. Its environment says where the server is. */
    public static ProcessBuilder command(ServerProcess server, String script, String... arguments) {
        assertThat(PROJECT.resolve("node_modules"))
                .as("run 'npm ci' in " + PROJECT)
                .isDirectory();
        List<String> command = new ArrayList<>(List.of("node", script));
        command.addAll(List.of(arguments));
        ProcessBuilder builder = new ProcessBuilder(command).directory(PROJECT.toFile());
        builder.environment()
                .putAll(Map.of(
                        "SIMSA_DISTRIBUTION",
                        Simsa.distribution().toString(),
                        "SIMSA_TEST_HOME",
                        server.home().toString(),
                        "SIMSA_TEST_PORT_OFFSET",
                        "" + server.portOffset(),
                        "SIMSA_CLIENT_PORT",
                        "" + server.port(ServerProcess.CLIENT_PORT),
                        "SIMSA_MODULE_PORT",
                        "" + server.port(ServerProcess.MODULE_PORT),
                        "SIMSA_HTTP_PORT",
                        "" + server.port(ServerProcess.HTTP_PORT)));
        return builder;
    }

    /** Requires the script to succeed, and returns what it printed. */
    public static String run(ServerProcess server, String script, String... arguments) {
        return run(command(server, script, arguments));
    }

    /** A script may take several minutes, though none of its steps does. */
    public static String run(ProcessBuilder script) {
        return Simsa.run(script, "", Duration.ofMinutes(5)).outOrFail();
    }
}
