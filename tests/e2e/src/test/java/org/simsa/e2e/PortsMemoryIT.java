package org.simsa.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** The costliest input for the console, the SIMSA ports and the small shipped modules, under a small heap. */
@Tag("external")
class PortsMemoryIT {
    private final Crowd crowd = new Crowd(ServerProcess.builder());
    private final ServerProcess server = crowd.server();

    @AfterEach
    void theServerIsWell() throws IOException {
        crowd.close();
    }

    @Test
    void consolesRefuseLinesOfVeryManyWords() throws Exception {
        // The first line keeps the console busy, so that the others wait.
        String words = "sleep 1\n" + (":run whois" + " a".repeat(32_000) + "\n").repeat(16);
        assertThat(Crowd.atOnce(15, number -> console(words))).allMatch(answer -> answer.contains("words"));
        for (String line : List.of("a|".repeat(32_000) + "a", "(".repeat(32_000) + ")".repeat(32_000))) {
            assertThat(Crowd.atOnce(8, number -> console(line + "\n"))).allMatch(answer -> answer.contains("may have"));
        }
    }

    private String console(String lines) throws IOException {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.port(ServerProcess.ADMIN_PORT))) {
            socket.setSoTimeout(30_000);
            String token = Files.readString(server.home().resolve("etc/admin.token"));
            socket.getOutputStream().write((token + lines).getBytes(UTF_8));
            socket.shutdownOutput();
            return new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8))
                    .lines()
                    .collect(Collectors.joining("\n"));
        }
    }

    @Test
    void theSmallModulesAnswerTheLargestMessages() throws Exception {
        List<String> modules = List.of("SmartChat", "Spong", "Files");
        String largest = "<a>b</a>".repeat(131_000);
        assertThat(Crowd.atOnce(12, number -> {
                    WirePeer peer = crowd.add(server.client("p" + number, modules.get(number % 3)));
                    String answer = peer.sendMessage(largest).readMessage();
                    while (answer.startsWith("<here>")) {
                        answer = peer.readMessage();
                    }
                    return answer;
                }))
                .allMatch(answer -> answer.contains("may have 100000") || answer.startsWith("<error>"));
    }

    @Test
    void aLargeBroadcastCrossesABridgeToManyClients() throws Exception {
        // The far server has room for all the copies, so only the bridge is short of memory.
        try (ServerProcess far = ServerProcess.builder().shortLived().start();
                WirePeer module = far.alien("Loud", "TEST")) {
            String target = "127.0.0.1:" + far.port(ServerProcess.CLIENT_PORT) + "/Loud";
            server.admin("config", "set", "module.near.bridge", target).outOrFail();
            await().until(() -> server.admin("modules").out().contains("near"));
            List<WirePeer> peers = Crowd.atOnce(
                    180,
                    number -> crowd.add(server.client("p" + number, "near")).sendMessage("here"));
            for (int i = 0; i < peers.size(); i++) {
                assertThat(module.read()).contains("here");
            }
            module.send("<_PKT><TO>0</TO><_MSG>" + "x".repeat(1_000_000) + "</_MSG></_PKT>");
            assertThat(Crowd.atOnce(
                            180,
                            number ->
                                    peers.get(number).socket().getInputStream().readNBytes(1_000_000).length))
                    .containsOnly(1_000_000);
        }
    }
}
