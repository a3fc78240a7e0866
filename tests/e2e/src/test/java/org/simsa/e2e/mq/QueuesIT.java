package org.simsa.e2e.mq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.simsa.harness.MqPeer;
import org.simsa.harness.MqPeer.Reply;
import org.simsa.harness.Simsa;

/** Queues, on SQLite. {@link PostgresQueuesIT} runs the same on PostgreSQL. */
class QueuesIT extends MqFixture {
    @Override
    String users() {
        return "ann,bob,cy";
    }

    @Test
    void aQueueIsInactiveUntilJoinedAndCarriesAnyBytes() throws IOException {
        MqPeer ann = login("ann");
        assertThat(ann.ask("CREATEQUEUE", "bytes TYPE=WORK")).isEqualTo("ACK");
        assertThat(ann.ask("CREATEQUEUE", "bytes")).isEqualTo("ERROR EEXISTS bytes");
        assertThat(ann.ask("FINDQUEUE", "no1 bytes no2"))
                .isEqualTo("QUEUEINFO bytes TYPE=WORK OWNER=ann DEPTH=1000000"
                        + " BYTES=1073741824 SIZE=1048576 JOIN=* SEND=* RECEIVE=* ACTIVE=0 MEMBERS=0 MESSAGES=0");
        assertThat(ann.read().toString()).isEqualTo("ERROR ENOQUEUE no1 no2");
        assertThat(send(ann, "bytes", "x")).startsWith("ERROR EINACTIVE");
        assertThat(ann.ask("JOINQUEUE", "bytes")).endsWith("ACTIVE=1 MEMBERS=1 MESSAGES=0 DEAF=0");
        assertThat(send(login("bob"), "bytes", "x")).startsWith("ERROR ENOTJOINED");

        String all = IntStream.range(0, 256).mapToObj(Character::toString).collect(Collectors.joining());
        List<String> bodies = List.of("", all, all.repeat(4000), all.repeat(3999), "end");
        for (String body : bodies) {
            assertThat(send(ann, "bytes", body)).isEqualTo("ACK STORED 1");
        }
        assertThat(ann.ask("GETFROMQUEUE", 1, "bytes 9 NOWAIT")).isEqualTo("ACK 5");
        for (String body : bodies) {
            assertThat(take(ann).equals(body)).isTrue();
        }
        assertThat(ann.ask("GETFROMQUEUE", "bytes NOWAIT")).isEqualTo("ERROR EEMPTY bytes");
    }

    @Test
    void aWorkerThatOverstaysTheAckTimeLosesItsJob() throws IOException {
        MqPeer ann = owner("ann", "timed TYPE=WORK ACKTIME=1");
        assertThat(ann.ask("CREATEQUEUE", "untimed ACKTIME=1")).contains("ESYNTAX", "TYPE=WORK");
        send(ann, "timed", "job");
        MqPeer dead = member("bob", "timed");
        Reply job = get(dead, "timed");

        assertThat(get(member("cy", "timed"), "timed")).isEqualTo(job);
        assertThat(dead.read().toString()).contains("ECLOSED", "ACKTIME");
    }

    @Test
    void unacknowledgedWorkReturnsToItsPlace() throws IOException {
        MqPeer ann = owner("ann", "work TYPE=WORK");
        for (String job : List.of("1", "2", "3", "4")) {
            send(ann, "work", job);
        }
        MqPeer bob = member("bob", "work");
        MqPeer cy = member("cy", "work");
        Reply first = get(bob, "work");
        Reply second = get(cy, "work");
        assertThat(List.of(first.payload(), second.payload())).containsExactly("1", "2");
        cy.acknowledge(first);
        bob.close();
        await().atMost(PATIENCE).until(() -> ann.ask("FINDQUEUE", "work").endsWith("MEMBERS=2 MESSAGES=4"));
        assertThat(get(cy, "work")).isEqualTo(first);
        cy.sendRaw(MqPeer.packet(second.mid(), "ERROR", 0, "BUSY later") + "\0");
        assertThat(get(cy, "work")).isEqualTo(second);
        cy.acknowledge(second);
        assertThat(cy.ask("PARTQUEUE", "work")).isEqualTo("ACK");
        ann.ask("JOINQUEUE", "work");
        ann.send("GETFROMQUEUE", 0, "work 3");
        assertThat(List.of(take(ann), take(ann), take(ann))).containsExactly("1", "3", "4");
    }

    @Test
    void aBroadcastReachesEachListenerAndWaitsForOneThatDropped() throws IOException {
        MqPeer ann = owner("ann", "news DEPTH=1");
        assertThat(send(ann, "news", "unheard")).isEqualTo("ACK STORED 0");
        MqPeer bob = member("bob", "news");
        MqPeer bobAgain = member("bob", "news");
        assertThat(bob.ask("GETFROMQUEUE", "news")).startsWith("ERROR ENOTWORK");
        assertThat(ann.ask("SENDTOQUEUE", 3, "news " + MqPeer.encode("extra"))).isEqualTo("ACK STORED 2");
        assertThat(take(bob)).isEqualTo("extra");
        expectQuiet(bob);
        assertThat(send(ann, "news", "more")).startsWith("ERROR EFULL");
        bobAgain.close();
        await().atMost(PATIENCE).until(() -> ann.ask("FINDQUEUE", "news").endsWith("MEMBERS=2 MESSAGES=1"));
        assertThat(take(member("bob", "news"))).isEqualTo("extra");
        assertThat(ann.read().toString()).isEqualTo("ACK PROCESSED");
        expectQuiet(bob);
    }

    @Test
    void theOwnerSetsRightsAndBoundsAndMembersHearOfIt() throws IOException {
        MqPeer ann = owner("ann", "club TYPE=WORK JOIN=bob SEND= DEPTH=2 SIZE=3");
        assertThat(login("cy").ask("JOINQUEUE", "club")).startsWith("ERROR EDENIED");
        MqPeer bob = member("bob", "club");
        assertThat(send(bob, "club", "x")).startsWith("ERROR EDENIED");
        assertThat(bob.ask("ALTERQUEUE", "club SEND=*")).startsWith("ERROR EDENIED");
        assertThat(send(ann, "club", "long")).startsWith("ERROR ETOOBIG");
        send(ann, "club", "a");
        send(ann, "club", "b");
        assertThat(send(ann, "club", "c")).startsWith("ERROR EFULL");
        assertThat(ann.ask("ALTERQUEUE", "club SEND=ghost")).isEqualTo("ERROR ENOUSER ghost");

        Reply held = get(bob, "club");
        assertThat(ann.ask("ALTERQUEUE", "club SEND=BOB RECEIVE= DEPTH=3")).isEqualTo("ACK");
        assertThat(bob.read())
                .isEqualTo(ann.read())
                .asString()
                .startsWith("ALTERQUEUE club ")
                .contains(" SEND=bob RECEIVE= ");
        assertThat(bob.ask("GETFROMQUEUE", "club")).startsWith("ERROR EDENIED");
        assertThat(send(bob, "club", "c")).isEqualTo("ACK STORED 1");
        ann.ask("JOINQUEUE", "club");
        assertThat(get(ann, "club")).isEqualTo(held);

        assertThat(ann.ask("ALTERQUEUE", "club DELETE")).isEqualTo("ACK");
        assertThat(bob.read().toString()).isEqualTo("ALTERQUEUE club DELETE");
        assertThat(send(bob, "club", "x")).isEqualTo("ERROR ENOQUEUE club");
    }

    @Test
    void theConsoleListsInspectsAndPurges() throws IOException {
        MqPeer ann = owner("ann", "seen TYPE=WORK");
        send(ann, "seen", "first\u001b");
        ann.ask("SENDTOQUEUE", 3, "seen " + MqPeer.encode("second"));
        get(member("bob", "seen"), "seen");
        assertThat(Simsa.run(server.adminCommand(), "queue list\nqueue show seen\nqueue peek seen\nqueue purge seen\n")
                        .outOrFail())
                .containsPattern("seen +WORK +ann +\\w+ +2 +2 +1 +12")
                .contains("ann (deaf), bob", "first\\u001b", "Queue purged: seen (2 discarded)");
        assertThat(ann.read().toString()).startsWith("ERROR EDISCARDED");
        assertThat(ann.ask("FINDQUEUE", "seen")).endsWith("MESSAGES=0");
    }

    @Test
    void aReplacedJarKeepsHeldMessagesRequestsAndReceipts() throws IOException {
        MqPeer ann = owner("ann", "swap TYPE=WORK");
        MqPeer bob = member("bob", "swap");
        ann.ask("SENDTOQUEUE", 3, "swap " + MqPeer.encode("held"));
        Reply held = get(bob, "swap 2");
        MqPeer halfway = connect();
        String proof = MqPeer.proof(halfway.read(), "cy", MqPeer.PASSWORD);

        server.swapJar("mq.jar");

        assertThat(send(ann, "swap", "next")).isEqualTo("ACK STORED 1");
        assertThat(take(bob)).isEqualTo("next");
        bob.acknowledge(held);
        expectQuiet(bob);
        assertThat(ann.read().toString()).isEqualTo("ACK PROCESSED");
        halfway.ask("CLNTCAP", "STD");
        assertThat(halfway.ask("AUTH", "cy " + proof)).isEqualTo("ACK 1");
        await().atMost(PATIENCE)
                .until(() -> server.admin("queue", "show", "swap").exitCode() == 0);
    }

    @Test
    void repeatedKillsUnderLoadLoseNothingThatWasAcknowledged() throws IOException {
        owner("ann", "crash TYPE=WORK").ask("NOTIFY", "+cy");
        Set<String> acknowledged = new HashSet<>();
        Set<String> received = new HashSet<>();
        for (int round = 0; round < 3; round++) {
            loadUntilKilled(round, acknowledged, received);
            server.restart();
        }
        MqPeer ann = member("ann", "crash");
        for (String granted = "ACK 0";
                granted.startsWith("ACK");
                granted = ann.ask("GETFROMQUEUE", 1, "crash 5000 NOWAIT")) {
            for (int left = Integer.parseInt(granted.substring(4)); left > 0; left--) {
                received.add(take(ann));
            }
        }
        assertThat(acknowledged).hasSizeGreaterThanOrEqualTo(9000);
        acknowledged.removeAll(received);
        assertThat(acknowledged).isEmpty();
        assertThat(ann.ask("NOTIFY", "")).isEqualTo("ACK cy");
    }

    /** Sends and consumes at once, and kills the server with a thousand sends unanswered. */
    private void loadUntilKilled(int round, Set<String> acknowledged, Set<String> received) throws IOException {
        MqPeer peer = member("ann", "crash");
        peer.send("GETFROMQUEUE", 0, "crash 2000");
        Map<Long, String> inFlight = new HashMap<>();
        for (int sent = 0; sent < 4001 + 137 * round; ) {
            while (inFlight.size() < 1000) {
                String body = round + "/" + sent++;
                inFlight.put(peer.send("SENDTOQUEUE", 1, "crash " + MqPeer.encode(body)), body);
            }
            Reply reply = peer.read();
            if (reply.type().equals("MSGFROMQUEUE")) {
                received.add(reply.payload());
                peer.acknowledge(reply);
            } else {
                assertThat(reply.toString()).isEqualTo("ACK STORED 1");
                acknowledged.add(inFlight.remove(reply.mid()));
            }
        }
        peer.flush();
        server.kill();
    }
}
