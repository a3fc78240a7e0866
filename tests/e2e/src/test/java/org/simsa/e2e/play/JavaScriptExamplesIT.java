package org.simsa.e2e.play;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.e2e.NodeScript;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.WirePeer;

@Tag("external")
class JavaScriptExamplesIT {
    private static final String EXAMPLES = "../../../../../examples/javascript/";

    @Test
    void thePollModuleServesTheExampleClient() throws Exception {
        try (ServerProcess server = ServerProcess.builder().shortLived().start()) {
            NodeScript.run(server, "framing.mjs");
            ProcessBuilder module = NodeScript.command(
                    server, EXAMPLES + "poll.mjs", "127.0.0.1:" + server.port(ServerProcess.MODULE_PORT));
            Process poll = module.start();
            server.awaitOutput("Module Poll is up");
            try (WirePeer first = server.client("first", "Poll")) {
                assertThat(first.sendMessage("Tee").readMessage()).isEqualTo("tee: 1");
                ProcessBuilder client = NodeScript.command(
                        server,
                        EXAMPLES + "client.mjs",
                        "voter",
                        "poll",
                        "127.0.0.1:" + server.port(ServerProcess.CLIENT_PORT));
                assertThat(Simsa.run(client, "tee\nCafé</_MSG>\n").outOrFail().lines())
                        .containsExactly("tee: 2", "tee: 1, café&lt;/_msg>: 1");
            }
            assertThat(Simsa.run(module, "").err()).contains("<ERROR><NAME>Poll</NAME></ERROR>");
            server.stop();
            assertThat(poll.onExit().get(1, TimeUnit.MINUTES).exitValue()).isZero();
        }
    }
}
