package org.simsa.distribution;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.Manual;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;

/** A one-file program with nothing but the package's {@code sdk/*} on its class path. */
class PackagedClientIT {
    @Test
    void theManualsPlayerRunsFromItsSourceAndCompiled(@TempDir Path folder) throws IOException {
        try (ServerProcess server = ServerProcess.builder().shortLived().start()) {
            Files.writeString(
                    server.home().resolve("deploy/Race.java"),
                    Manual.page("modules/games.md").exampleWith("class Race"));
            server.awaitOutput("Module Race is up");
            String example = Manual.page("modules/java-client.md")
                    .exampleWith("class Runner")
                    .replace("12345", "" + server.port(ServerProcess.CLIENT_PORT));
            String source =
                    Files.writeString(folder.resolve("Runner.java"), example).toString();

            assertThat(run("java", "-cp", "sdk/*", source)).isEqualToIgnoringNewLines("quit at {steps={Ann=9}}");
            run("javac", "-Werror", "-cp", "sdk/*", source);
            assertThat(run("java", "-cp", "sdk/*" + File.pathSeparator + folder, "Runner"))
                    .isEqualToIgnoringNewLines("quit at {steps={Ann=9}}");
        }
    }

    private static String run(String tool, String... arguments) {
        ProcessBuilder command = new ProcessBuilder(arguments).directory(Unpacked.FOLDER.toFile());
        command.command().add(0, Simsa.jdkTool(tool));
        return Simsa.run(command, "").outOrFail();
    }
}
