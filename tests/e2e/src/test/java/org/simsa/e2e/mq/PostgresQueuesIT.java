package org.simsa.e2e.mq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.harness.MqPeer;
import org.simsa.harness.MqPeer.Reply;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.TestPostgres;
import org.simsa.harness.WirePeer;

@Tag("external")
class PostgresQueuesIT extends QueuesIT {
    private TestPostgres postgres;
    private String url;

    @Override
    ServerProcess.Builder builder() {
        postgres = TestPostgres.start();
        url = postgres.newDatabase();
        return onTheDatabase();
    }

    private ServerProcess.Builder onTheDatabase() {
        return super.builder().set("store.url", url);
    }

    @AfterAll
    void stopPostgres() {
        postgres.close();
    }

    @Test
    void aLostDatabaseGivesErrorsAndThenRecoversUnaided() throws IOException {
        MqPeer ann = owner("ann", "outage TYPE=WORK");
        send(ann, "outage", "done");
        send(ann, "outage", "kept");
        MqPeer bob = member("bob", "outage");
        Reply done = get(bob, "outage");
        postgres.crash();
        try {
            bob.acknowledge(done);
            bob.flush();
            assertThat(send(ann, "outage", "refused")).startsWith("ERROR ESTORE");
            assertThatThrownBy(() -> login("cy")).hasMessageContaining("ACK -1|The database failed");
            try (ServerProcess other = onTheDatabase().start();
                    WirePeer client = other.client("ann", "EchoUpper")) {
                assertThat(client.sendMessage("up").readMessage()).isEqualTo("UP");
            }
        } finally {
            postgres.resume();
        }
        await().atMost(PATIENCE).until(() -> send(ann, "outage", "new").equals("ACK STORED 1"));
        bob.send("GETFROMQUEUE", 0, "outage 2");
        assertThat(List.of(take(bob), take(bob))).containsExactly("kept", "new");
        assertThat(bob.ask("FINDQUEUE", "outage")).endsWith("MESSAGES=0");
    }

    @Test
    void aDamagedMessageIsPassedOver() throws IOException {
        MqPeer ann = owner("ann", "damage TYPE=WORK");
        send(ann, "damage", "spoilt");
        send(ann, "damage", "whole");
        Simsa.run(
                        new ProcessBuilder(
                                "psql", "-Xc", "UPDATE mq_messages SET body = 'spnilt' WHERE body = 'spoilt'", url),
                        "")
                .outOrFail();
        assertThat(get(member("bob", "damage"), "damage").payload()).isEqualTo("whole");
        server.awaitOutput("1 stored message(s) failed the checksum");
        assertThat(server.admin("queue", "purge", ".damaged").outOrFail()).contains("(1 discarded)");
    }

    @Test
    void aSecondServerOnTheDatabaseFencesTheFirst() throws IOException {
        MqPeer ann = owner("ann", "fence TYPE=WORK");
        send(ann, "fence", "from the first");
        MqPeer idle = member("cy", "fence");
        try (ServerProcess second = onTheDatabase().start();
                MqPeer bob = MqPeer.loggedIn(second, "bob")) {
            ann.send("SENDTOQUEUE", 1, "fence " + MqPeer.encode("stale"));
            assertThat(ann.read().toString()).startsWith("ERROR EFENCED");
            assertThat(idle.read().toString()).startsWith("ERROR EFENCED");
            assertThat(connect().read().toString()).startsWith("ERROR EFENCED");
            assertThat(bob.ask("JOINQUEUE", "fence")).contains("MESSAGES=1 ");
            bob.send("GETFROMQUEUE", 0, "fence");
            assertThat(take(bob)).isEqualTo("from the first");
            assertThat(send(bob, "fence", "from the second")).isEqualTo("ACK STORED 1");

            server.admin("reload", "MQServer").outOrFail();
            assertThat(bob.read().toString()).startsWith("ERROR EFENCED");
            assertThat(get(member("ann", "fence"), "fence").payload()).isEqualTo("from the second");
        }
    }
}
