package org.simsa.modules.pong;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleInfo;
import org.simsa.api.SimsaModule;
import org.simsa.testkit.TestClient;
import org.simsa.testkit.TestModule;
import org.simsa.testkit.TestServer;

class SpongTest {
    private static final Duration TICK = Duration.ofMillis(25);
    private static final String PLAY = "<play></play>";

    private final TestServer server = new TestServer();
    private final TestModule spong = server.deploy(Spong::new);

    @AfterEach
    void close() {
        server.close();
    }

    private TestClient player(String name) {
        TestClient client = spong.join(name);
        client.send(PLAY);
        return client;
    }

    /** For a game that a test runs without the module. */
    private static Client somebody() {
        List<Client> senders = new ArrayList<>();
        try (TestServer other = new TestServer()) {
            other.deploy(() -> new Noting(senders)).join("somebody").send("hi");
        }
        return senders.get(0);
    }

    @ModuleInfo(name = "Noting")
    public record Noting(List<Client> senders) implements SimsaModule {
        @Override
        public void onMessage(Client from, Message message) {
            senders.add(from);
        }
    }

    @Test
    void aLonePlayerMeetsTheComputerUntilAnotherComes() {
        TestClient ann = player("ann");
        assertThat(ann.received())
                .containsExactly("<table>1</table><left>ann</left><right></right>", "<seat>left</seat><at>1</at>");
        TestClient bob = player("bob");
        assertThat(bob.received())
                .endsWith("<table>1</table><left>ann</left><right>bob</right>", "<seat>right</seat><at>1</at>");
        bob.leave();
        assertThat(ann.received()).endsWith("<table>1</table><left>ann</left><right></right>");
    }

    @Test
    void aRestartLeavesNoTableNoPlayerAndNoWatcher() {
        List.of("ann", "bob", "cat").forEach(this::player);
        spong.join("watcher").send("<watch>2</watch>");
        server.advance(Duration.ofSeconds(5));
        server.restart();
        TestClient ann = spong.join("ann");
        server.advance(TICK);
        assertThat(ann.received()).isEmpty();
        ann.send(PLAY);
        server.advance(TICK);
        assertThat(ann.received())
                .containsExactly(
                        "<table>1</table><left>ann</left><right></right>",
                        "<seat>left</seat><at>1</at>",
                        "<tick>1</tick><ball>400,250</ball><paddles>250,250</paddles><score>0,0</score>");
    }

    @Test
    void seatsAndWatchersOutlastASwapWhileTheDatabaseIsDown() {
        TestClient watcher = spong.join("watcher");
        watcher.send("<watch></watch>");
        server.breakStore();
        spong.swap();
        TestClient ann = player("ann");
        TestClient bob = player("bob");
        server.advance(Duration.ofSeconds(5));
        assertThat(watcher.received()).last().asString().startsWith("<tick>200</tick>");
        spong.swap();
        assertThat(watcher.received()).isEmpty();
        ann.leave();
        bob.leave();
        assertThat(watcher.received())
                .containsExactly(
                        "<table>1</table><left></left><right>bob</right>", "<closed>1</closed>", "<seat>none</seat>");
    }

    /** Hands over what that release wrote 150 ticks into a game of the clients 1 and 2, which 3 was watching. */
    @ModuleInfo(name = "Spong", type = "GAME")
    public static final class Released implements SimsaModule {
        @Override
        public void onMessage(Client from, Message message) {}

        @Override
        public byte[] snapshot() {
            return HexFormat.of()
                    .parseHex("000000000000000100000001000000000000009600000000406f000000000000406bb00000000000"
                            + "c020000000000000bff80000000000000000000100000000404680000000000000000000000000"
                            + "000000000200000001406f400000000000406f4000000000000000000100000003");
        }
    }

    /** The watcher, after this version has taken over from {@link Released} and these players have gone. */
    private static List<String> seenAfterUpgrade(int gone) {
        try (TestServer old = new TestServer()) {
            TestModule released = old.deploy(Released::new);
            List.of(released.join("ann"), released.join("bob")).subList(0, gone).forEach(TestClient::leave);
            TestClient watcher = released.join("watcher");
            released.swap(Spong::new);
            released.swap();
            old.advance(TICK);
            return watcher.received();
        }
    }

    @Test
    void aGameOfRelease110GoesOnWithThoseWhoAreStillThere() {
        assertThat(seenAfterUpgrade(0))
                .containsExactly("<tick>151</tick><ball>240,220</ball><paddles>45,250</paddles><score>0,1</score>");
        assertThat(seenAfterUpgrade(1)).singleElement().asString().contains("<paddles>50,250</paddles>");
        assertThat(seenAfterUpgrade(2)).containsExactly("<closed>1</closed>");
    }

    @Test
    void twoWhoAreLeftAloneArePairedAndWatchersFollow() {
        TestClient ann = player("ann");
        TestClient bob = player("bob");
        player("cat");
        TestClient watcher = spong.join("watcher");
        watcher.send("<watch>1</watch>");
        bob.leave();
        assertThat(ann.received()).endsWith("<seat>right</seat><at>2</at>");
        assertThat(watcher.received())
                .endsWith(
                        "<closed>1</closed>",
                        "<table>2</table><left>cat</left><right>ann</right>",
                        "<seat>watcher</seat><at>2</at>");
    }

    @Test
    void onlyThoseWhoAskedSeeTheBallAndOnlyPlayersMovePaddles() {
        TestClient watcher = spong.join("watcher");
        TestClient idle = spong.join("idle");
        watcher.send("<watch></watch>");
        player("ann").send("<MOVE> 0 </MOVE>");
        watcher.send("<move>500</move>");
        server.advance(TICK);
        assertThat(watcher.received())
                .endsWith("<tick>1</tick><ball>400,250</ball><paddles>236,250</paddles><score>0,0</score>");
        idle.send("<move>NaN</move>");
        assertThat(idle.received()).hasSize(2).last().asString().startsWith("<error>");
    }

    @Test
    void aSwapChangesNothingInTheGame() {
        Game undisturbed = new Game();
        undisturbed.left.player = somebody();
        undisturbed.left.aim = 0;
        TestClient ann = player("ann");
        ann.send("<move>0</move>");
        for (int round = 0; round < 5; round++) {
            server.advance(TICK.multipliedBy(33));
            IntStream.range(0, 33).forEach(tick -> undisturbed.tick());
            assertThat(ann.received()).endsWith(undisturbed.state());
            spong.swap();
        }
        assertThat(undisturbed.state()).contains("<score>0,1</score>").doesNotContain("<ball>400,");
    }

    @Test
    void theFirstToSevenWinsAndANewGameFollows() {
        Game game = new Game();
        game.left.player = somebody();
        game.left.aim = 0;
        List<String> states = IntStream.range(0, 1500)
                .mapToObj(tick -> {
                    game.tick();
                    return game.state().replaceFirst(".*<score>", "");
                })
                .toList();
        assertThat(states).containsSubsequence("0,6</score>", "0,7</score><winner>right</winner>", "0,0</score>");
    }

    @Test
    void theComputerReturnsTheBallButCanBeBeaten() {
        Game game = new Game();
        game.left.player = somebody();
        int returns = 0;
        for (int tick = 0, x = 0, before = 0; tick < 20_000 && !game.state().contains("winner"); tick++) {
            String[] ball = game.state().replaceAll(".*<ball>|</ball>.*", "").split(",", -1);
            int now = Integer.parseInt(ball[0]);
            returns += x > before && now < x && now > 700 ? 1 : 0;
            before = x;
            x = now;
            game.left.aim = Integer.parseInt(ball[1]) + 30;
            game.tick();
        }
        assertThat(returns).isPositive();
        assertThat(game.state()).contains("<winner>left</winner>");
    }
}
