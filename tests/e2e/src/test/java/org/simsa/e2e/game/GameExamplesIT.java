package org.simsa.e2e.game;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.api.SimsaModule;
import org.simsa.harness.JarBuilder;
import org.simsa.harness.Manual;
import org.simsa.testkit.TestClient;
import org.simsa.testkit.TestJoin;
import org.simsa.testkit.TestModule;
import org.simsa.testkit.TestServer;

/** Crazy Eights, its bot, and the examples in the manual's page on players. */
class GameExamplesIT {
    private static final Path EXAMPLES = Path.of(System.getProperty("simsa.repository"), "examples");

    private static String game() throws IOException {
        return Files.readString(EXAMPLES.resolve("eights/CrazyEights.java"));
    }

    private static URLClassLoader compile(Path folder, String... sources) throws IOException {
        Path jar = Files.write(folder.resolve("examples.jar"), new JarBuilder(sources).bytes());
        return new URLClassLoader(new URL[] {jar.toUri().toURL()}, GameExamplesIT.class.getClassLoader());
    }

    private static TestModule deploy(TestServer server, ClassLoader loader, String name) {
        return server.deploy(() -> {
            try {
                return (SimsaModule) loader.loadClass(name).getConstructor().newInstance();
            } catch (ReflectiveOperationException e) {
                throw new IllegalStateException(e);
            }
        });
    }

    @Test
    void theTutorialHasTheExampleAndThatStaysShort() throws IOException {
        assertThat(Manual.page("learn/eights.md").exampleWith("beginTurn")).endsWith(game());
        assertThat(game().lines().filter(line -> !line.isBlank() && !line.startsWith("import")))
                .hasSizeLessThanOrEqualTo(66);
    }

    @Test
    void theManualsTestOfItsAuctionPasses(@TempDir Path folder) throws Exception {
        Manual page = Manual.page("modules/players.md");
        String test = """
                import static org.junit.jupiter.api.Assertions.*;
                import java.time.Duration;
                import java.util.*;
                import org.simsa.testkit.*;
                public class AuctionCheck implements Runnable { public void run() { %s } }""";
        try (URLClassLoader loader =
                compile(folder, page.example("java"), test.formatted(page.exampleWith("TestServer")))) {
            Runnable check =
                    (Runnable) loader.loadClass("AuctionCheck").getConstructor().newInstance();

            assertThatCode(check::run).doesNotThrowAnyException();
        }
    }

    @Test
    void fourPlayMatchesToTheirEndsByTheRules(@TempDir Path folder) throws IOException {
        try (URLClassLoader loader = compile(folder, game());
                TestServer server = new TestServer()) {
            TestModule eights = deploy(server, loader, "CrazyEights");
            List<TestClient> players = Stream.of("Ann", "Bob", "Cy", "Dee")
                    .map(name -> eights.join(name, "blue"))
                    .toList();
            TestClient watcher = eights.join("Eve", TestJoin.watching("blue"));
            Map<Object, String> wins = new HashMap<>();

            for (int match = 0; match < 3; match++) {
                players.get(match).request("start");
                while (watcher.state().get("winner") == null) {
                    assertThat(players.stream()
                                    .flatMap(player -> ((List<?>) player.state().get("hand")).stream())
                                    .toList())
                            .doesNotHaveDuplicates();
                    move(players);
                }
                wins.merge(watcher.state().get("winner"), "1", (old, one) -> "" + (Integer.parseInt(old) + 1));
            }

            assertThat(watcher.state()).doesNotContainKeys("hand", "playable");
            server.restart();
            assertThat(eights.join("Fay", "red").request("leaders")).isEqualTo(wins);
        }
    }

    private static void move(List<TestClient> players) {
        List<TestClient> onTurn = players.stream()
                .filter(player -> player.state().get("playable") != null)
                .toList();
        assertThat(onTurn).hasSize(1);
        TestClient player = onTurn.get(0);
        Map<String, Object> before = player.state();
        String playable = (String) before.get("playable");
        ((List<?>) before.get("hand"))
                .stream()
                        .filter(card -> !playable.contains((String) card))
                        .findFirst()
                        .ifPresent(card -> {
                            assertThatThrownBy(() -> player.request("play", Map.of("card", card)))
                                    .hasMessageContaining("does not go on");
                            assertThat(player.state()).isEqualTo(before);
                        });
        if (playable.isEmpty()) {
            player.request("draw");
        } else {
            player.request("play", Map.of("card", playable.substring(0, 2), "suit", "H"));
        }
    }

    @Test
    void aSlowPlayerDrawsAndTheLastOneLeftWins(@TempDir Path folder) throws IOException {
        try (URLClassLoader loader = compile(folder, game());
                TestServer server = new TestServer()) {
            TestModule eights = deploy(server, loader, "CrazyEights");
            TestClient ann = eights.join("Ann");
            assertThatThrownBy(() -> ann.request("start")).hasMessageContaining("two players");
            TestClient bob = eights.join("Bob");
            bob.request("start");
            assertThatThrownBy(() -> bob.request("draw")).hasMessage("It is not your turn.");

            ann.drop();
            server.advance(Duration.ofSeconds(20));
            eights.swap();
            server.advance(Duration.ofSeconds(10));
            assertThat(bob.state().get("cardCounts")).isEqualTo(Map.of("" + ann.id(), 6, "" + bob.id(), 5));

            server.advance(Duration.ofMinutes(10));
            assertThat(bob.state()).containsEntry("winner", "Bob").containsEntry("turnEnds", null);
            assertThat(bob.request("leaders")).isEqualTo(Map.of("Bob", "1"));
        }
    }

    @Test
    void theBotPlaysOnThroughARestartAndLeavesAQuietRoom(@TempDir Path folder) throws IOException {
        try (URLClassLoader loader =
                        compile(folder, game(), Files.readString(EXAMPLES.resolve("eights-bot/EightsBot.java")));
                TestServer server = new TestServer()) {
            TestModule eights = deploy(server, loader, "CrazyEights");
            TestClient ann = eights.join("Ann", "blue");
            deploy(server, loader, "EightsBot").join("host").request("invite", "blue");
            ann.request("start");
            move(List.of(ann));

            server.restart();
            ann = ann.rejoin();
            server.advance(Duration.ofSeconds(2));
            while (ann.state().get("winner") == null) {
                move(List.of(ann));
                server.advance(Duration.ofMillis(700));
            }

            assertThat(ann.state().get("players"))
                    .asInstanceOf(InstanceOfAssertFactories.LIST)
                    .hasSize(2);
            server.advance(Duration.ofMinutes(11));
            assertThat(ann.state().get("players"))
                    .asInstanceOf(InstanceOfAssertFactories.LIST)
                    .hasSize(1);
        }
    }
}
