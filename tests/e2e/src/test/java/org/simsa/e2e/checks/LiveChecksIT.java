package org.simsa.e2e.checks;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.CommandResult;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.Transcript;
import org.simsa.harness.WirePeer;

/** {@code simsa test --live}. */
@Tag("external")
class LiveChecksIT {
    private static final Path EXAMPLES = Path.of(System.getProperty("simsa.repository"), "examples");

    private static ServerProcess server;

    @BeforeAll
    static void start() {
        server = ServerProcess.builder().shortLived().start();
        server.admin("load", EXAMPLES.resolve("tictactoe/TicTacToe.java").toString())
                .outOrFail();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static CommandResult live(String module, Path checks) {
        return Simsa.run("test", "--live", module, checks.toString(), "--port-offset", "" + server.portOffset());
    }

    @Test
    void theSameChecksPassBesideAStrangerOfTheSameNameAndLeaveNoRoomBehind(@TempDir Path folder) throws IOException {
        Path dropped = Files.writeString(
                folder.resolve("more.check"),
                Files.readString(EXAMPLES.resolve("tictactoe/TicTacToe.check"))
                        + "# A third player gets another room\nann joins\nbob joins\ncy joins\nann drops\ncy sees {\"players\": [{\"name\": \"cy\"}]}\n");
        try (WirePeer stranger = server.client("ann", "TicTacToe")) {
            assertThat(live("TicTacToe", dropped).outOrFail()).endsWith("6 checks passed.\n");
            assertThat(server.admin("rooms", "TicTacToe").outOrFail().lines())
                    .hasSize(2)
                    .last()
                    .asString()
                    .containsPattern("#1 +1 ");
            assertThat(stranger.readMessage()).contains("\"state\"");
        }
    }

    @Test
    void anAlienIsCheckedAndALineThatCannotWorkIsRefusedByName(@TempDir Path folder) throws IOException {
        Path checks = Files.writeString(folder.resolve("a.check"), """
                # It greets
                ann joins
                ann> hello bob
                ann< HELLO BOB, ann
                # It restarts
                ann joins
                ann hears nothing
                restart
                """);
        try (WirePeer alien = WirePeer.open(server.port(ServerProcess.MODULE_PORT))
                .register("Greeter", "SERVICE", "<EVENTS>1</EVENTS>")) {
            CompletableFuture<CommandResult> run = CompletableFuture.supplyAsync(() -> live("Greeter", checks));
            String name = WirePeer.field(alien.read(), "NAME");
            String packet = alien.read();
            alien.send("<_PKT><TO>%s</TO><_MSG>%s, %s</_MSG></_PKT>"
                    .formatted(
                            WirePeer.field(packet, "FROM"),
                            WirePeer.field(packet, "_MSG").toUpperCase(Locale.ROOT),
                            name));

            assertThat(name).matches("ann_\\d{9}");
            assertThat(run.join().exitCode()).isOne();
            assertThat(run.join().out())
                    .contains("pass  It greets", "a.check:8: 'restart' cannot work on a module that is serving.");
        }
    }

    @Test
    void thePythonExamplePassesItsChecks() throws IOException {
        Process dice = new ProcessBuilder(
                        "python3",
                        "-B",
                        EXAMPLES.resolve("python/dice.py").toString(),
                        "127.0.0.1",
                        "" + server.port(ServerProcess.MODULE_PORT))
                .start();
        try {
            new Transcript(dice.getInputStream()).await("Dice is module");
            assertThat(live("Dice", EXAMPLES.resolve("python")).outOrFail()).endsWith("2 checks passed.\n");
        } finally {
            dice.destroy();
        }
    }
}
