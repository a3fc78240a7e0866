package org.simsa.e2e;

import static org.awaitility.Awaitility.await;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;

class LogRotationIT {
    @Test
    @DisabledOnOs(OS.WINDOWS)
    void aHangUpOpensTheLogAgain() throws Exception {
        try (ServerProcess server = ServerProcess.builder().shortLived().start()) {
            Path log = server.home().resolve("log/simsa.log");
            for (String rotated : List.of("first", "second")) {
                Files.move(log, log.resolveSibling(rotated));
                Simsa.run(new ProcessBuilder("sh", "-c", "kill -HUP " + server.pid()), "")
                        .outOrFail();
                await().atMost(Duration.ofSeconds(40)).ignoreExceptions().until(() -> {
                    server.client(rotated + System.nanoTime(), "EchoUpper").close();
                    return Files.readString(log).contains(rotated);
                });
            }
        }
    }
}
