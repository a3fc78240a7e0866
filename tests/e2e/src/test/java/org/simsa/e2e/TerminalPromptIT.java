package org.simsa.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** The prompt on the server's own terminal, which Python's pty module provides. */
@Tag("external")
class TerminalPromptIT {
    private static final String ON_A_TERMINAL =
            "import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))";

    @Test
    void completesKeepsSecretsOutOfTheHistoryAndStopsOnControlC() throws IOException {
        try (ServerProcess server = ServerProcess.builder()
                        .environment("TERM", "xterm")
                        .adjust(process -> process.command().addAll(0, List.of("python3", "-c", ON_A_TERMINAL)))
                        .start();
                WirePeer client = server.client("Ada", "EchoUpper")) {
            typeAtPrompt(server, "", "modu\t\r");
            typeAtPrompt(server, "QUEUED BYTES", "config set module.secret hunter2\r");
            typeAtPrompt(server, "Saved in", "lb\r");
            typeAtPrompt(server, "System Bundle", "\u0003");

            client.expectQuit();
            assertThat(server.awaitExit()).isZero();
            assertThat(server.home().resolve("data/console-history"))
                    .content()
                    .contains("modules", "lb")
                    .doesNotContain("hunter2");
        }
    }

    private static void typeAtPrompt(ServerProcess server, String after, String keys) throws IOException {
        Pattern prompt = Pattern.compile(Pattern.quote(after) + ".*simsa> ", Pattern.DOTALL);
        await().atMost(Duration.ofSeconds(30))
                .until(() -> prompt.matcher(server.output()).find());
        server.process().getOutputStream().write(keys.getBytes(UTF_8));
        server.process().getOutputStream().flush();
    }
}
