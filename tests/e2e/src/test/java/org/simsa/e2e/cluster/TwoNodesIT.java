package org.simsa.e2e.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.Manual;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.TestCluster;
import org.simsa.harness.TestPostgres;
import org.simsa.harness.WirePeer;

/** Two nodes, between which their PostgreSQL decides. */
@Tag("external")
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "signals")
@Tag("alone")
class TwoNodesIT {
    @Test
    void losingTheStandbyCostsNothingAndAfterACrashItGoesOnFromTheKeptState(@TempDir Path folder) throws IOException {
        try (TestPostgres postgres = TestPostgres.start()) {
            String url = postgres.newDatabase();
            try (TestCluster cluster = new TestCluster(
                    2, builder -> builder.shortLived().set("store.url", url).set("module.save-time", "10ms"))) {
                ServerProcess host = cluster.nodes().get(0);
                ServerProcess standby = cluster.nodes().get(1);
                Nodes.deployTally(cluster.nodes());
                // Rooms keep a module on one node even if it says that it is stateless.
                Path race = Files.writeString(
                        folder.resolve("Race.java"),
                        Manual.page("modules/games.md")
                                .example("java")
                                .replace("type = ", "stateless = true, type = "));
                host.admin("load", "--all", race.toString()).outOrFail();
                pauseTheStandby(host, standby);
                try (WirePeer lost = host.client("lost", "Spong");
                        WirePeer staying = standby.client("staying", "Spong")) {
                    awaitMessage(lost.sendMessage("<play></play>"), "<seat>left");
                    awaitMessage(staying.sendMessage("<play></play>"), "<tick>");
                    killTheHost(host, standby, url);
                    awaitMessage(staying, "<table>1</table><left></left><right>staying</right>");
                    awaitMessage(staying, "<tick>");
                }
            }
        }
    }

    private static void awaitMessage(WirePeer client, String start) {
        // A game sends 40 messages a second, so a read alone would never time out.
        assertThat(Stream.generate(client::readMessage).limit(2000).anyMatch(text -> text.startsWith(start)))
                .as(start)
                .isTrue();
    }

    private static void pauseTheStandby(ServerProcess host, ServerProcess standby) {
        try (WirePeer client = host.client("steady", "Tally")) {
            assertThat(client.sendMessage("one").readMessage()).isEqualTo("one");
            Nodes.signal(standby, "STOP");
            try {
                Nodes.eventually().until(() -> host.admin("diag").out().contains("Only 1 of the cluster's 2 nodes"));
                assertThat(client.sendMessage("save").readMessage()).isEqualTo("saved");
                assertThat(host.httpStatus("/ready")).isEqualTo(200);
            } finally {
                Nodes.signal(standby, "CONT");
            }
            standby.awaitOutput("has joined the others again");
            Nodes.eventually()
                    .until(() -> host.admin("nodes", "--json").outOrFail().split("Race=.*?Tally=").length == 3);
            assertThat(client.sendMessage("count").readMessage()).isEqualTo("1 messages, 1 clients, 1 joins");
            assertThat(standby.output()).doesNotContain("now runs Tally");
        }
    }

    private static void killTheHost(ServerProcess host, ServerProcess standby, String url) {
        try (WirePeer ann = Nodes.racer(standby, "Ann", "duel");
                WirePeer cy = Nodes.racer(standby, "Cy", "")) {
            assertThat(List.of(ann.read(), cy.read())).allMatch(frame -> frame.startsWith("<CONACK>"));
            assertThat(List.of(Nodes.step(ann), Nodes.step(ann), Nodes.step(cy)))
                    .containsExactly(1, 2, 1);
            String stored = "SELECT count(*) FROM module_values WHERE module = 'race<kept>'";
            Nodes.eventually()
                    .during(Duration.ofMillis(500))
                    .until(() -> Simsa.run(new ProcessBuilder("psql", "-XAtc", stored, url), "")
                            .outOrFail()
                            .equals("2\n"));
            host.kill();
            standby.awaitOutput("This node now runs Race");
            assertThat(List.of(Nodes.step(ann), Nodes.step(cy))).containsExactly(3, 2);
        }
    }
}
