package org.simsa.e2e.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.cluster.Nodes.eventually;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.CommandResult;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.TestCluster;
import org.simsa.harness.WirePeer;

/** Three nodes with a SQLite file each. The tests that stop nodes come last. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@Tag("alone")
class ClusterIT {
    private static final int LATE = Integer.MAX_VALUE - 10;

    private static TestCluster cluster;
    private static List<ServerProcess> nodes;
    private static ServerProcess a;
    private static ServerProcess b;
    private static ServerProcess c;

    @BeforeAll
    static void start() throws IOException {
        cluster = new TestCluster(3, builder -> builder.shortLived().set("cluster.secret", "s3cret"));
        nodes = cluster.nodes();
        a = nodes.get(0);
        b = nodes.get(1);
        c = nodes.get(2);
        Nodes.deployTally(nodes);
    }

    @AfterAll
    static void stop() {
        cluster.close();
    }

    @Test
    void aChatRoomIsOneRoomAndTheDirectoryIsOne() {
        try (WirePeer one = a.client("one", "SmartChat");
                WirePeer two = b.client("two", "SmartChat");
                WirePeer three = c.client("three", "SmartChat")) {
            List.of(one, two).forEach(client -> client.sendMessage("/history").read());
            three.sendMessage("hello");
            assertThat(List.of(one.readMessage(), two.readMessage()))
                    .containsOnly("<id>" + three.id() + "</id><said>three: hello</said>");
            eventually()
                    .until(() -> a.openClientPort()
                            .send("<WHOIS>" + three.id() + "</WHOIS>")
                            .read()
                            .contains("three"));
            eventually()
                    .untilAsserted(() -> assertThat(a.admin("clients").outOrFail())
                            .containsPattern("two .*" + TestCluster.addressOf(b)));
            assertThat(c.admin("modules").outOrFail())
                    .containsPattern("1 +SmartChat +CHAT +hosted.*" + TestCluster.addressOf(a));

            assertThat(a.openClientPort()
                            .send("<DISCONNECT><ID>" + three.id() + "</ID><KEY>" + three.key() + "</KEY></DISCONNECT>")
                            .read())
                    .startsWith("<DISACK>");
            three.expectQuit();
        }
        assertThat(nodes.stream()
                        .map(node -> node.openClientPort()
                                .send("<WHEREIS>CHAT,ECHO</WHEREIS>")
                                .readToEnd())
                        .distinct())
                .hasSize(1);
    }

    @Test
    void oneOfARaceForANameWins() {
        for (int round = 0; round < 20; round++) {
            String connect = "<CONNECT><NAME>prize" + round + "</NAME><MID>2</MID></CONNECT>";
            List<WirePeer> racers =
                    nodes.stream().map(ServerProcess::openClientPort).toList();
            racers.forEach(racer -> racer.send(connect));
            assertThat(racers.stream().map(WirePeer::read).filter(answer -> answer.startsWith("<CONACK>")))
                    .hasSize(1);
            racers.forEach(WirePeer::close);
        }
    }

    @Test
    void anAliensWorkersMaySitOnDifferentNodes() {
        try (WirePeer first = a.alien("Pool", "T");
                WirePeer second = WirePeer.open(b.port(ServerProcess.MODULE_PORT))
                        .register("Pool", "T", "<MID>" + first.id() + "</MID><KEY>" + first.key() + "</KEY>");
                WirePeer one = Nodes.joinWhenPossible(c, "w1", "Pool");
                WirePeer two = c.client("w2", "Pool")) {
            one.sendMessage("to first");
            two.sendMessage("to second");
            assertThat(List.of(first.readMessage(), second.readMessage())).containsExactly("to first", "to second");
            first.send("<_PKT><TO>" + two.id()
                    + "</TO><_MSG>across</_MSG></_PKT><_PKT><TO>0</TO><_MSG>all</_MSG></_PKT>" + WirePeer.QUIT);
            assertThat(List.of(two.readMessage(), two.readMessage(), one.readMessage()))
                    .containsExactly("across", "all", "all");
            eventually()
                    .until(() -> one.sendMessage("moved") != null
                            && second.poll(Duration.ofSeconds(1)).isPresent());
            assertThat(WirePeer.open(c.port(ServerProcess.MODULE_PORT))
                            .send("<DISCONNECT><MID>" + first.id() + "</MID><KEY>" + first.key()
                                    + "</KEY></DISCONNECT>")
                            .read())
                    .startsWith("<DISACK>");
            one.expectQuit();
        }
    }

    @Test
    void aBroadcastCrossesOncePerNodeAndLocalTrafficNotAtAll() {
        String payload = "x".repeat(100_000);
        try (WirePeer alien = a.alien("Radio", "T");
                WirePeer local = a.client("local", "EchoUpper")) {
            List<WirePeer> listeners = IntStream.range(0, 20)
                    .mapToObj(i ->
                            Nodes.joinWhenPossible(b, "listener" + i, "Radio").sendMessage("here"))
                    .toList();
            listeners.forEach(listener -> alien.read());
            // A parcel that is not acknowledged within a second goes again, and is counted again.
            eventually().untilAsserted(() -> {
                long before = Nodes.bytesSent(a);
                alien.send("<_PKT><TO>0</TO><_MSG>" + payload + "</_MSG></_PKT>");
                listeners.forEach(listener -> assertThat(listener.readMessage()).isEqualTo(payload));
                assertThat(local.sendMessage(payload).readMessage()).hasSameSizeAs(payload);
                assertThat(Nodes.bytesSent(a) - before).isBetween(100_000L, 110_000L);
            });
            listeners.forEach(WirePeer::close);
        }
    }

    @Test
    void aFloodAcrossNodesIsPausedAndArrivesWholeAndInOrder() throws IOException {
        String filler = "x".repeat(4000);
        try (WirePeer alien = a.alien("Sink", "T");
                WirePeer flooder = Nodes.joinWhenPossible(b, "flooder", "Sink")) {
            // Or a generous kernel could hold the whole flood.
            flooder.socket().setSendBufferSize(64 * 1024);
            alien.socket().setReceiveBufferSize(256 * 1024);
            CompletableFuture<Void> flood = CompletableFuture.runAsync(
                    () -> IntStream.range(0, 5000).forEach(i -> flooder.sendMessage(i + filler)),
                    task -> new Thread(task).start());
            eventually()
                    .until(() -> b.admin("modules", "--json")
                            .outOrFail()
                            .matches("(?s).*\"Sink\"[^}]*\"queuedBytes\": ?\\d{5},.*"));
            assertThat(flood).isNotDone();
            IntStream.range(0, 5000)
                    .forEach(i -> assertThat(alien.readMessage()).isEqualTo(i + filler));
        }
    }

    @Test
    void separateDatabasesAreReported() {
        c.awaitOutput("The nodes have separate databases");
        assertThat(c.admin("nodes").outOrFail()).contains("separate databases", TestCluster.addressOf(a), "SmartChat");
    }

    @Test
    @Order(LATE - 2)
    void roomsWorkFromAnyNodeAndMoveTogether() throws IOException {
        Nodes.deployRace(List.of(c, b));
        try (WirePeer ann = Nodes.racer(a, "Ann", "duel")) {
            assertThat(ann.read()).contains("<ROOM>duel</ROOM>");
            WirePeer bob = Nodes.racer(b, "Bob", "duel");
            WirePeer cy = Nodes.racer(c, "Cy", "");
            assertThat(bob.read()).contains("<ROOM>duel</ROOM>");
            assertThat(cy.read()).contains("<ROOM>#1</ROOM>");
            assertThat(List.of(Nodes.step(ann), Nodes.step(bob), Nodes.step(cy)))
                    .containsExactly(1, 2, 1);

            assertThat(c.admin("drain").outOrFail()).doesNotContain("Race");
            assertThat(c.httpStatus("/ready")).isEqualTo(503);
            assertThat(List.of(Nodes.step(ann), Nodes.step(bob), Nodes.step(cy)))
                    .containsExactly(3, 4, 2);
            assertThat(b.admin("rooms").outOrFail()).containsPattern("Race +duel +2 +2 +full");
            assertThat(Nodes.racer(a, "Di", "duel").readToEnd())
                    .containsExactly("<ERROR><REASON>the room duel is full</REASON></ERROR>", WirePeer.QUIT);
            int mid = WirePeer.midOf(a.port(ServerProcess.CLIENT_PORT), "Race");
            assertThat(a.openClientPort().send("<ROOMS>" + mid + "</ROOMS>").readToEnd())
                    .containsExactly("<ROOM><NAME>#1</NAME><CLIENTS>1</CLIENTS><SIZE>2</SIZE></ROOM>", WirePeer.QUIT);
            List.of(bob, cy).forEach(WirePeer::close);
        } finally {
            c.admin("drain", "off").outOrFail();
        }
    }

    @Test
    @Order(LATE - 1)
    void aMoveThatWouldGoBackOrDoesNotStartFailsAndLosesNothing(@TempDir Path folder) throws IOException {
        String source = Nodes.TALLY.replace("Tally", "Mover");
        String broken = source.replace("count = Long", "if (true) throw new Error(\"no room\"); count = Long");
        Nodes.deploy("Mover", source, List.of(c));
        Nodes.deploy("Mover", broken, List.of(b));
        try (WirePeer client = a.client("mover", "Mover")) {
            CompletableFuture<CommandResult> drain =
                    CompletableFuture.supplyAsync(() -> c.admin("drain"), task -> new Thread(task).start());
            int sent = 0;
            for (; !drain.isDone(); sent++) {
                assertThat(client.sendMessage("" + sent).readMessage()).isEqualTo("" + sent);
            }
            assertThat(drain.join().exitCode()).isEqualTo(1);
            assertThat(drain.join().err()).contains("Mover did not move", TestCluster.addressOf(b), "no room");
            assertThat(client.sendMessage("save").readMessage()).isEqualTo("saved");

            Path file = Files.writeString(folder.resolve("Mover.java"), source + "// newer");
            c.admin("load", file.toString()).outOrFail();
            assertThat(c.admin("nodes").outOrFail())
                    .containsPattern("Mover +- +#\\w{7} +#\\w{7}")
                    .contains("different versions of Mover");
            assertThat(c.admin("drain").err()).contains("Mover would go back from #");

            assertThat(c.admin("load", "--all", file.toString()).outOrFail())
                    .contains(TestCluster.addressOf(a), TestCluster.addressOf(b));
            assertThat(c.admin("drain").outOrFail()).doesNotContain("Mover");
            assertThat(client.sendMessage("count").readMessage()).isEqualTo(sent + " messages, 1 clients, 1 joins");
        } finally {
            c.admin("drain", "off").outOrFail();
        }
    }

    @Test
    @Tag("external")
    @Order(LATE)
    void aDrainAndARollingRestartLoseNothing() {
        long total = 0;
        for (ServerProcess leaving : nodes) {
            ServerProcess staying = Nodes.except(leaving, nodes).get(1);
            try (WirePeer client = Nodes.joinWhenPossible(staying, "steady", "Tally")) {
                CompletableFuture<Void> work = CompletableFuture.runAsync(
                        () -> {
                            if (leaving == a) {
                                assertThat(a.admin("drain").outOrFail()).doesNotContain("Tally");
                                assertThat(a.openClientPort()
                                                .send("<CONNECT><NAME>x</NAME><MID>1</MID></CONNECT>")
                                                .read())
                                        .contains("drained");
                            }
                            leaving.restart();
                        },
                        task -> new Thread(task).start());
                while (!work.isDone()) {
                    long first = total;
                    LongStream.range(first, first + 20).forEach(number -> client.sendMessage("" + number));
                    LongStream.range(first, first + 20)
                            .forEach(number -> assertThat(client.readMessage()).isEqualTo("" + number));
                    total += 20;
                }
                work.join();
                assertThat(client.sendMessage("count").readMessage())
                        .isEqualTo(total + " messages, 1 clients, " + (nodes.indexOf(leaving) + 1) + " joins");
                client.send(WirePeer.QUIT).expectQuit();
            }
        }
    }

    @Test
    @Tag("external")
    @Order(LATE + 1)
    @DisabledOnOs(value = OS.WINDOWS, disabledReason = "signals")
    void aMinorityStopsItsModulesAndHandsOutNoName() {
        ServerProcess alone = Nodes.running("Tally", nodes);
        List<ServerProcess> others = Nodes.except(alone, nodes);
        try (WirePeer cutOff = Nodes.joinWhenPossible(alone, "cut off", "Tally")) {
            try {
                others.forEach(node -> Nodes.signal(node, "STOP"));
                assertThat(cutOff.readToEnd())
                        .containsExactly(
                                "<ERROR><REASON>this node was cut off from its cluster; connect again</REASON></ERROR>",
                                WirePeer.QUIT);
                assertThat(alone.httpStatus("/ready")).isEqualTo(503);
                assertThat(alone.admin("nodes").outOrFail()).contains("minority", "has no majority");
                assertThat(alone.openClientPort()
                                .send("<CONNECT><NAME>x</NAME><MID>1</MID></CONNECT>")
                                .read())
                        .contains("no majority");
            } finally {
                others.forEach(node -> Nodes.signal(node, "CONT"));
            }
        }
        for (ServerProcess node : nodes) {
            eventually().ignoreExceptions().untilAsserted(() -> {
                assertThat(node.admin("nodes", "--json").outOrFail().split("Tally="))
                        .hasSize(nodes.size() + 1);
                try (WirePeer back = node.client("back" + nodes.indexOf(node), "Tally")) {
                    assertThat(back.sendMessage("again").readMessage()).isEqualTo("again");
                }
            });
        }
    }

    @Test
    @Tag("external")
    @Order(LATE + 2)
    void theSuccessorHearsThatAStoppedNodesClientsHaveLeft() {
        ServerProcess stopping = Nodes.running("Tally", nodes);
        try (WirePeer lost = stopping.client("lost", "Tally");
                WirePeer watcher = Nodes.except(stopping, nodes).get(0).client("watcher", "Tally")) {
            eventually().until(() -> lost.sendMessage("count").readMessage().contains(" 2 clients"));
            int before = Integer.parseInt(watcher.sendMessage("leaves").readMessage());
            stopping.restart();
            assertThat(watcher.sendMessage("leaves").readMessage()).isEqualTo("" + (before + 1));
        }
    }

    @Test
    @Tag("external")
    @Order(LATE + 3)
    void afterAKillAStandbyTakesOverAndAModuleWithoutOneEnds() {
        ServerProcess doomed = Nodes.running("Tally", nodes);
        ServerProcess survivor = Nodes.except(doomed, nodes).get(0);
        int mid = WirePeer.midOf(survivor.port(ServerProcess.CLIENT_PORT), "Tally");
        try (WirePeer alien = doomed.alien("Lonely", "T");
                WirePeer orphan = Nodes.joinWhenPossible(survivor, "orphan", "Lonely");
                WirePeer ghost = doomed.client("ghost", "Tally");
                WirePeer client = survivor.client("client", "Tally")) {
            doomed.kill();
            ghost.expectEnd();
            orphan.expectQuit();
            assertThat(Nodes.insist(client, "still here")).contains("still here");
            assertThat(WirePeer.midOf(survivor.port(ServerProcess.CLIENT_PORT), "Tally"))
                    .isEqualTo(mid);
            assertThat(Nodes.joinWhenPossible(survivor, "ghost", "Tally")
                            .sendMessage("back")
                            .readMessage())
                    .isEqualTo("back");
        }
    }
}
