package org.simsa.e2e;

import static org.awaitility.Awaitility.await;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;

class LogRotationIT {
    @Test
    @EnabledOnOs(OS.LINUX)
    void aHangUpOpensTheLogAgain() throws Exception {
        try (ServerProcess server = ServerProcess.builder()
                .shortLived()
                // Under nohup, the server would inherit that the signal is ignored.
                .adjust(process -> process.command().addAll(0, List.of("env", "--default-signal=HUP")))
                .start()) {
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
