package org.simsa.e2e.play;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.simsa.e2e.NodeScript;
import org.simsa.e2e.RestartingScript;
import org.simsa.harness.ClassMember;
import org.simsa.harness.Manual;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.WirePeer;

/** Players and held seats in the JavaScript and Python libraries, and in the examples' pages. */
@Tag("external")
class SeatedClientsIT {
    private static final Path SDK = Path.of("../../sdk").toAbsolutePath().normalize();
    private static ServerProcess server;

    @BeforeAll
    static void start() {
        // Without pings, a client gives a broken session up as soon as the server does.
        server = ServerProcess.builder()
                .shortLived()
                .set("limit.resume-time", "1s")
                .set("limit.silence-time", "0")
                .start();
        load(Path.of("src/test/resources/seats/Bench.java"));
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static void load(Path module) {
        server.admin("load", module.toAbsolutePath().normalize().toString()).outOrFail();
    }

    private static String port(int basePort) {
        return "" + server.port(basePort);
    }

    private static ProcessBuilder python(String... arguments) {
        ProcessBuilder python = new ProcessBuilder("python3", "-B", "-u");
        python.command().addAll(List.of(arguments));
        python.environment().put("PYTHONPATH", SDK.resolve("python").toString());
        return python;
    }

    @Test
    void javaScriptKeepsItsSeat() throws Exception {
        RestartingScript.run(NodeScript.command(server, "library/seats.mjs"), server);
    }

    @Test
    void pythonKeepsItsSeat() throws Exception {
        RestartingScript.run(
                python("src/test/python/seats.py", port(ServerProcess.CLIENT_PORT), port(ServerProcess.MODULE_PORT)),
                server);
    }

    @Test
    void theManualsProgramsComeBackToTheirSeats(@TempDir Path folder) throws IOException {
        Manual manual = Manual.page("modules/clients.md");
        load(Files.writeString(folder.resolve("Club.java"), manual.example("java")));
        String port = port(ServerProcess.CLIENT_PORT);
        Path script = Files.writeString(
                folder.resolve("club.mjs"),
                manual.exampleWith("writeFileSync")
                        .replace(
                                "simsa/room",
                                "" + SDK.resolve("javascript/room.mjs").toUri())
                        .replace("12345", port));
        ProcessBuilder node = new ProcessBuilder("node", script.toString());
        ProcessBuilder python = python("-c", manual.exampleWith("write_text").replace("12345", port));
        for (ProcessBuilder program : List.of(node, python)) {
            String first = Simsa.run(program.directory(folder.toFile()), "").outOrFail();
            assertThat(first).containsPattern("(Ann|Bob) has seat \\d+, visit 1");
            assertThat(Simsa.run(program, "").outOrFail()).isEqualTo(first.replace("visit 1", "visit 2"));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"chromium", "firefox"})
    void aSeatBelongsToItsTab(String browser, @TempDir Path folder) throws IOException {
        Path project =
                Files.createDirectories(folder.resolve("blank/simsa-page")).getParent();
        Files.copy(Path.of("src/test/resources/seats/Bench.java"), project.resolve("Bench.java"));
        Files.writeString(project.resolve("simsa-page/index.html"), "<!doctype html><title>Blank</title>");
        ClassMember student = ClassMember.add(server, browser).get(0);
        Simsa.run(student.command("push", project.toString(), "--server", student.url()), "")
                .outOrFail();
        NodeScript.run(server, "library/tabs.mjs", browser, "/modules/" + browser + ":Bench/");
    }

    @Test
    void ticTacToeOutlastsAReloadAnOutageAndARestart() throws Exception {
        load(Path.of("../../examples/tictactoe"));
        RestartingScript.run(NodeScript.command(server, "pages/tictactoe-seats.mjs"), server);
    }

    @Test
    void ticTacToeStartsOnWhatItsVersionWithoutSeatsStored() throws IOException {
        Path file = server.home().resolve("deploy/Older.java");
        Files.writeString(file, asOlder("src/test/resources/seats/TicTacToe-1.1.0.txt"));
        server.awaitOutput("Deployed Older.java");
        try (WirePeer ann = enterOlder("Ann", "");
                WirePeer bob = enterOlder("Bob", "")) {
            assertThat(bob.readMessage()).contains("\"state\"");
            assertThat(bob.readMessage()).contains("/players/", "Bob");
            ann.sendMessage("play 4");
            assertThat(bob.readMessage()).contains("/board/4");
            server.stop();
        }
        Files.writeString(file, asOlder("../../examples/tictactoe/TicTacToe.java"));
        server.restart();

        // Its players had no seats, so their match is over.
        try (WirePeer cy = enterOlder("Cy", "<PLAYER>" + "c".repeat(16) + "</PLAYER>")) {
            assertThat(cy.readMessage()).contains("\"away\":[]", "\"turn\":0");
        }
        assertThat(server.admin("diag").outOrFail()).doesNotContain("Older");
    }

    private static String asOlder(String source) throws IOException {
        return Files.readString(Path.of(source)).replace("TicTacToe", "Older");
    }

    private static WirePeer enterOlder(String name, String more) {
        WirePeer player = server.openClientPort()
                .send("<CONNECT><NAME>" + name + "</NAME><MID>" + server.mid("Older") + "</MID><ROOM>duel</ROOM>" + more
                        + "</CONNECT>");
        assertThat(player.read()).startsWith("<CONACK>");
        return player;
    }

    @Test
    void crazyEightsIsPlayedOnItsPage() {
        load(Path.of("../../examples/eights"));
        NodeScript.run(server, "pages/eights.mjs");
    }
}
