package org.simsa.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.Manual;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;

class JavaClientIT {
    @Test
    void theManualsExampleRunsWithTheShippedJarAloneAndFreesItsName(@TempDir Path folder) throws IOException {
        try (ServerProcess server = ServerProcess.start()) {
            String example = Manual.page("modules/aliens.md")
                    .exampleWith("class Hello")
                    .replace("12345", "" + server.port(ServerProcess.CLIENT_PORT));
            ProcessBuilder java = new ProcessBuilder(
                    Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                    "-cp",
                    Simsa.distribution().resolve("sdk/simsa-client.jar").toString(),
                    Files.writeString(folder.resolve("Hello.java"), example).toString());
            for (int run = 0; run < 2; run++) {
                assertThat(Simsa.run(java, "").outOrFail()).isEqualToIgnoringNewLines("HELLO");
            }
        }
    }
}
