package org.simsa.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.harness.CommandResult;
import org.simsa.harness.Manual;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

@Tag("external")
class BridgeIT {
    private static ServerProcess far;
    private static ServerProcess near;

    @BeforeAll
    static void start() throws IOException {
        far = ServerProcess.builder().shortLived().start();
        ServerProcess.Builder builder = ServerProcess.builder().shortLived();
        Manual.page("server/bridge.md")
                .example("properties")
                .replace("other.example.org:12345", address(far))
                .lines()
                .forEach(line -> builder.arguments("--set", line.replace(" ", "")));
        near = builder.start();
        await().ignoreExceptions().until(() -> WirePeer.midOf(near.port(ServerProcess.CLIENT_PORT), "lobby") > 0);
    }

    @AfterAll
    static void stop() {
        near.close();
        far.close();
    }

    private static String address(ServerProcess server) {
        return "127.0.0.1:" + server.port(ServerProcess.CLIENT_PORT);
    }

    private static void bridge(ServerProcess server, String name, String target) {
        server.admin("config", "set", "module." + name + ".bridge", target).outOrFail();
    }

    @Test
    void clientsOfTwoServersShareARoom() {
        assertThat(near.openClientPort().send("<WHEREIS>CHAT</WHEREIS>").readToEnd())
                .anyMatch(frame -> frame.contains("lobby"));
        try (WirePeer there = far.client("there", "SmartChat");
                WirePeer here = near.client("here", "lobby")) {
            here.sendMessage("hello");
            assertThat(there.readMessage()).endsWith("<said>here~" + here.id() + "~: hello</said>");
            there.sendMessage("welcome");
            assertThat(here.readMessage()).endsWith("<said>there: welcome</said>");
        }
    }

    @Test
    void messagesWaitWhileTheFarServerIsDown() {
        bridge(near, "loud", address(far) + "/EchoUpper");
        near.awaitOutput("Module loud is up");
        try (WirePeer client = near.client("patient", "loud")) {
            assertThat(client.sendMessage("line\r\none").readMessage()).isEqualTo("LINE\r\nONE");
            far.kill();
            near.awaitOutput("for patient");
            IntStream.range(0, 100).forEach(i -> client.sendMessage("m" + i));
            far.restart();
            IntStream.range(0, 100)
                    .forEach(i -> assertThat(client.readMessage()).isEqualTo("M" + i));
        }
    }

    @Test
    void aBridgeToItselfDoesNotLoop() {
        bridge(near, "mirror", address(near) + "/mirror");
        near.awaitOutput("Module mirror is up");
        try (WirePeer client = near.client("narcissus", "mirror").sendMessage("hello")) {
            near.awaitOutput("(narcissus~" + client.id() + "~) from 127.0.0.1 on the client port: kicked");
            assertThat(near.output()).doesNotContain("~~");
        }
    }

    @Test
    void aBadAddressIsExplained() {
        CommandResult refused = near.admin("config", "set", "module.typo.bridge", "nowhere");
        assertThat(refused.exitCode()).isEqualTo(1);
        assertThat(refused.out() + refused.err()).contains("it must be HOST:PORT/MODULE");

        // One that is in the settings at the start fails only that bridge.
        try (ServerProcess server = ServerProcess.builder()
                .shortLived()
                .set("module.typo.bridge", "nowhere")
                .set("module.sound.bridge", address(far) + "/EchoUpper")
                .start()) {
            server.awaitOutput("must be HOST:PORT/MODULE, not 'nowhere'");
            await().atMost(Duration.ofSeconds(60))
                    .untilAsserted(() ->
                            assertThat(server.admin("modules").outOrFail()).containsPattern("(?i)typo.*failed"));
            assertThat(server.client("ann", "sound").sendMessage("a").readMessage())
                    .isEqualTo("A");
            assertThat(server.admin("diag").out()).contains("typo did not start");

            bridge(server, "typo", address(far) + "/EchoUpper");
            await().atMost(Duration.ofSeconds(60))
                    .untilAsserted(
                            () -> assertThat(server.admin("diag").out()).contains("Everything in deploy/ is serving"));
        }
    }
}
