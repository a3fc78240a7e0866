package org.simsa.e2e.play;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.e2e.NodeScript;
import org.simsa.harness.Manual;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.WirePeer;

/** The manual's game on the wire. */
class RoomsIT {
    private static ServerProcess server;
    private static String race;

    @BeforeAll
    static void start() throws IOException {
        race = Manual.page("modules/games.md").example("java");
        assertThat(Manual.page("../README.md").example("java")).isEqualTo(race);
        server = ServerProcess.builder().shortLived().start();
        Files.writeString(server.home().resolve("deploy/Race.java"), race);
        server.awaitOutput("Deployed Race.java");
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static WirePeer connect(String name, int mid, String room) {
        return server.openClientPort()
                .send("<CONNECT><NAME>" + name + "</NAME><MID>" + mid + "</MID>" + room + "</CONNECT>");
    }

    private static int midOf(String module) {
        return WirePeer.midOf(server.port(ServerProcess.CLIENT_PORT), module);
    }

    private static void play(String module, Callable<?> swap) throws Exception {
        int mid = midOf(module);
        try (WirePeer ann = connect("Ann" + mid, mid, "<ROOM>duel</ROOM>").sendMessage("step 3")) {
            assertThat(ann.read()).matches("<CONACK><ID>\\d+</ID><KEY>-?\\d+</KEY><ROOM>duel</ROOM></CONACK>");
            assertThat(ann.readMessage()).isEqualTo("{\"type\":\"state\",\"data\":{\"steps\":{}}}");
            assertThat(ann.readMessage()).isEqualTo("{\"type\":\"reply\",\"data\":1}");
            assertThat(ann.readMessage())
                    .isEqualTo("{\"type\":\"patch\",\"data\":[{\"op\":\"add\",\"path\":\"/steps/Ann" + mid
                            + "\",\"value\":3}]}");
            WirePeer bob = connect("Bob" + mid, mid, "");
            assertThat(bob.read()).doesNotContain("ROOM");
            assertThat(server.openClientPort()
                            .send("<ROOMS>" + mid + "</ROOMS>")
                            .readToEnd())
                    .containsExactly(
                            "<ROOM><NAME>duel</NAME><CLIENTS>1</CLIENTS><SIZE>2</SIZE></ROOM>",
                            "<ROOM><NAME>#1</NAME><CLIENTS>1</CLIENTS><SIZE>2</SIZE></ROOM>",
                            WirePeer.QUIT);
            assertThat(connect("Cy" + mid, mid, "<ROOM></ROOM>").read()).contains("<ROOM>#1</ROOM>");
            assertThat(connect("Di" + mid, mid, "<ROOM>#1</ROOM>").readToEnd())
                    .containsExactly("<ERROR><REASON>the room #1 is full</REASON></ERROR>", WirePeer.QUIT);
            swap.call();
            assertThat(ann.sendMessage("{\"type\":\"step\",\"data\":1,\"id\":7}")
                            .readMessage())
                    .isEqualTo("{\"type\":\"reply\",\"id\":7,\"data\":102}");
            assertThat(ann.readMessage()).contains("\"replace\"", "\"value\":4");
        }
    }

    @Test
    void aHostedGameGoesOnThroughASwapAndShowsInTheConsoleAndTheMetrics() throws Exception {
        Path file = server.home().resolve("deploy/Hosted.java");
        Files.writeString(file, race.replace("\"Race\"", "\"Hosted\""));
        server.awaitOutput("Deployed Hosted.java");
        play("Hosted", () -> {
            assertThat(server.admin("rooms", "Hosted").outOrFail())
                    .containsPattern("duel +1 +2 +open")
                    .containsPattern("#1 +2 +2 +full");
            assertThat(server.admin("state", "Hosted", "duel").outOrFail()).contains("duel: moves = 1");
            try (InputStream page = URI.create("http://127.0.0.1:" + server.port(ServerProcess.HTTP_PORT) + "/metrics")
                    .toURL()
                    .openStream()) {
                assertThat(new String(page.readAllBytes(), UTF_8)).contains("simsa_module_rooms{module=\"Hosted\"} 2");
            }
            Files.writeString(file, Files.readString(file).replace("++moves", "++moves + 100"));
            server.awaitOutput("Swapped in Hosted.java");
            return true;
        });
    }

    @Test
    void aModuleWithoutRoomsAnswersWithAnEmptyOneAndBadQuestionsAreRefused() {
        assertThat(connect("Plain", midOf("EchoUpper"), "<ROOM>any</ROOM>").read())
                .endsWith("<ROOM></ROOM></CONACK>");
        assertThat(connect("Long", midOf("Race"), "<ROOM>" + "x".repeat(65) + "</ROOM>")
                        .read())
                .contains("the name in ROOM");
        assertThat(server.openClientPort().send("<ROOMS>999</ROOMS>").read())
                .contains("there is no module with MID 999");
    }

    @Test
    void anotherModulesConnectionIsPlacedLikeAnyClient() throws IOException {
        Files.writeString(server.home().resolve("deploy/Caller.java"), """
                import org.simsa.api.*;
                @ModuleInfo(name = "Caller") @Rooms(size = 1)
                public class Caller implements SimsaModule {
                  ModuleContext context;
                  public void onStart(ModuleContext started) { context = started; }
                  public void onMessage(Client from, Message message) { context.connect("Race", "bot", from::send).send(message); }
                }""");
        server.awaitOutput("Deployed Caller.java");
        for (String name : List.of("first", "second")) {
            WirePeer client = server.client(name, "Caller").sendMessage("step 2");
            assertThat(client.readMessage()).contains("\"state\"");
            assertThat(client.readMessage()).contains("\"reply\"");
        }
    }

    @Test
    @Tag("external")
    void theManualsClientsPlayInJavaScriptAndPython(@TempDir Path folder) throws IOException {
        Path sdk = Path.of("../../sdk").toAbsolutePath().normalize();
        Manual manual = Manual.page("modules/clients.md");
        String port = "" + server.port(ServerProcess.CLIENT_PORT);
        Path script = Files.writeString(
                folder.resolve("race.mjs"),
                manual.example("js")
                        .replace(
                                "simsa/room",
                                sdk.resolve("javascript/room.mjs").toUri().toString())
                        .replace("12345", port));
        ProcessBuilder python = new ProcessBuilder(
                "python3", "-B", "-c", manual.example("python").replace("12345", port));
        python.environment().put("PYTHONPATH", sdk.resolve("python").toString());
        for (ProcessBuilder client : List.of(new ProcessBuilder("node", script.toString()), python)) {
            assertThat(Simsa.run(client, "").outOrFail())
                    .contains("moves: 1", "data must be a whole number")
                    .containsPattern("Ann'?: 3");
        }
        NodeScript.run(server, "rooms.mjs");
    }

    @Test
    @Tag("external")
    void ticTacToeIsPlayedInChromiumThroughASwapAndACutLink() throws IOException {
        Path example = Path.of("../../examples/tictactoe").toAbsolutePath();
        assertThat(Files.readAllLines(example.resolve("TicTacToe.java"))).hasSizeLessThanOrEqualTo(33);
        server.admin("load", example.toString()).outOrFail();
        NodeScript.run(server, "pages/tictactoe.mjs");
    }
}
