package org.simsa.e2e.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.cluster.Nodes.eventually;

import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.harness.MqPeer;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.TestCluster;
import org.simsa.harness.TestPostgres;
import org.simsa.harness.WirePeer;

/** Three nodes on one PostgreSQL. The queues' client is on the last, which is never stopped. */
@Tag("external")
@Tag("alone")
class SharedDatabaseIT {
    private static MqPeer member(ServerProcess node) {
        return eventually()
                .ignoreExceptions()
                .until(
                        () -> {
                            MqPeer peer = MqPeer.loggedIn(node, "ann");
                            peer.expect("QUEUEINFO", "JOINQUEUE", "jobs");
                            return peer;
                        },
                        Objects::nonNull);
    }

    private static void send(MqPeer peer, String job) throws IOException {
        assertThat(peer.ask("SENDTOQUEUE", 1, "jobs " + MqPeer.encode(job))).contains("STORED");
    }

    @Test
    void whatWasStoredFollowsAModuleFromNodeToNode() throws IOException {
        try (TestPostgres postgres = TestPostgres.start()) {
            String url = postgres.newDatabase();
            try (TestCluster cluster = new TestCluster(
                    3,
                    builder -> builder.set("store.url", url)
                            .set("accounts.hash-rounds", "4096")
                            .javaOptions("-XX:TieredStopAtLevel=1"))) {
                List<ServerProcess> nodes = cluster.nodes();
                Nodes.deployTally(nodes);
                MqPeer.addAccount(nodes.get(2), "ann");
                replaceAccountsAwayFromTheirModules(nodes.get(0), nodes.get(2));
                try (WirePeer tally = nodes.get(2).client("saver", "Tally")) {
                    assertThat(tally.sendMessage("save").readMessage()).isEqualTo("saved");
                    moveTheQueuesAbout(nodes.get(0), nodes.get(1), nodes.get(2));
                    assertThat(Nodes.insist(tally, "load")).contains("kept");
                }
                assertThat(nodes.get(2).output()).doesNotContain("separate databases", "threw");
            }
        }
    }

    private static void replaceAccountsAwayFromTheirModules(ServerProcess running, ServerProcess other)
            throws IOException {
        try (MqPeer first = MqPeer.loggedIn(other, "ann");
                WirePeer upc = other.client("moderator", "UPC")) {
            first.expect("ACK", "CREATEQUEUE", "legacy JOIN=ann");
            assertThat(first.ask("SENDTOCLNT", 1, "ann 1 " + MqPeer.encode("private")))
                    .contains("STORED");
            askUpc(upc, "u63", "u65", "Orbiter", "test", "1.10.3");
            askUpc(upc, "u47", "u11", "ann", "first");
            running.admin("upc", "grant", "ann").outOrFail();
            assertThat(askUpc(upc, "u88", "u14", "ann", "first")).contains("_ROLES|2|");

            other.admin("account", "remove", "mq", "ann").outOrFail();
            other.admin("account", "remove", "upc", "ann").outOrFail();
            MqPeer.addAccount(other, "ann");
            assertThat(first.read().toString()).startsWith("ERROR ECLOSED");
            assertThat(askUpc(upc, "u47", "u11", "ann", "second")).contains("SUCCESS");
            assertThat(askUpc(upc, "u88", "u14", "ann", "second")).contains("_ROLES|0|");
        }
        try (MqPeer second =
                eventually().ignoreExceptions().until(() -> MqPeer.loggedIn(other, "ann"), Objects::nonNull)) {
            assertThat(second.ask("JOINQUEUE", "legacy")).startsWith("ERROR EDENIED");
            second.send("APPID", 0, "1");
            assertThat(second.read().toString())
                    .as("no stored message comes first")
                    .isEqualTo("PRESENCE");
        }
    }

    private static String askUpc(WirePeer peer, String answerId, String id, String... arguments) {
        peer.sendMessage("<U><M>" + id + "</M><L><A>" + String.join("</A><A>", arguments) + "</A></L></U>");
        return Stream.generate(peer::readMessage)
                .filter(answer -> answer.contains(">" + answerId + "<"))
                .findFirst()
                .orElseThrow();
    }

    private static void moveTheQueuesAbout(ServerProcess a, ServerProcess b, ServerProcess c) throws IOException {
        try (MqPeer peer = MqPeer.loggedIn(c, "ann")) {
            peer.expect("ACK", "CREATEQUEUE", "jobs TYPE=WORK");
            peer.expect("QUEUEINFO", "JOINQUEUE", "jobs");
            send(peer, "on a");
            a.admin("drain").outOrFail();
            send(peer, "on b, over the same connection");
            a.admin("drain", "off").outOrFail();
            Nodes.signal(b, "STOP");
        }
        try (MqPeer peer = member(c)) {
            send(peer, "while b is paused");
        } finally {
            Nodes.signal(b, "CONT");
        }
        b.awaitOutput("has joined the others again");
        // Whichever node has the queues now must own their tables again, even if b took those when it woke.
        eventually().ignoreExceptions().untilAsserted(() -> {
            try (MqPeer peer = member(c)) {
                send(peer, "healed");
            }
        });
        List<ServerProcess> nodes = List.of(a, b, c);
        ServerProcess owner = Nodes.running("MQServer", nodes);
        (owner == c ? a : owner).kill();
        eventually().ignoreExceptions().untilAsserted(() -> {
            try (MqPeer peer = member(c)) {
                peer.send("GETFROMQUEUE", 0, "jobs 4");
                assertThat(List.of(peer.read(), peer.read(), peer.read(), peer.read()))
                        .map(MqPeer.Reply::payload)
                        .containsExactly("on a", "on b, over the same connection", "while b is paused", "healed");
            }
        });
    }
}
