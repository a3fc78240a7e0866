package org.simsa.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.WirePeer;

@Tag("external")
class PythonExamplesIT {
    private static ProcessBuilder python(String script, ServerProcess server, int port, String... arguments) {
        List<String> command = new ArrayList<>(List.of("python3", "-B", "../../examples/python/" + script));
        command.addAll(List.of(arguments));
        command.addAll(List.of("127.0.0.1", "" + server.port(port)));
        return new ProcessBuilder(command);
    }

    @Test
    void theDiceModuleServesTheExampleClient() throws Exception {
        try (ServerProcess server = ServerProcess.start()) {
            Process dice = python("dice.py", server, ServerProcess.MODULE_PORT).start();
            server.awaitOutput("Module Dice is up");
            try (WirePeer watcher = server.client("watcher", "Dice")) {
                String printed = Simsa.run(
                                python("client.py", server, ServerProcess.CLIENT_PORT, "player", "Dice"),
                                "3d1\n</_MSG>\n")
                        .outOrFail();
                assertThat(printed.lines()).containsExactly("player rolls 3d1: 3", "Say something like 2d6.");
                assertThat(watcher.readMessage()).isEqualTo("player rolls 3d1: 3");
            }
            assertThat(Simsa.run(python("dice.py", server, ServerProcess.MODULE_PORT), "")
                            .err())
                    .contains("<ERROR><NAME>Dice</NAME></ERROR>");
            server.stop();
            assertThat(dice.waitFor()).isZero();
        }
    }
}
