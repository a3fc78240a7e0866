package org.simsa.e2e.mq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.e2e.Crowd;
import org.simsa.harness.MqPeer;

/** MQServer's costliest input, under a small heap. */
@Tag("external")
class MqMemoryIT {
    private final Crowd crowd = new Crowd(MqPeer.server());

    @BeforeEach
    void addAccount() {
        MqPeer.addAccount(crowd.server(), "ann");
    }

    @AfterEach
    void theServerIsWell() throws IOException {
        crowd.close();
    }

    private MqPeer login() throws IOException {
        return crowd.add(MqPeer.loggedIn(crowd.server(), "ann"));
    }

    @Test
    void membershipsAndReceiptsAreRefusedAtTheShare() throws Exception {
        MqPeer owner = login();
        for (int i = 0; i < 256; i++) {
            owner.expect("ACK", "CREATEQUEUE", "q" + i);
        }
        List<MqPeer> members = new ArrayList<>();
        String answer = "";
        while (!answer.startsWith("ERROR") && members.size() < 780) {
            MqPeer member = login();
            members.add(member);
            for (int i = 0; i < 256; i++) {
                member.send("JOINQUEUE", 0, "q" + i);
            }
            for (int i = 0; i < 256; i++) {
                answer = member.read().toString();
            }
        }
        assertThat(answer).startsWith("ERROR ELIMIT").contains("-Xmx");
        for (MqPeer member : members) {
            member.close();
        }

        await().until(() -> owner.ask("CREATEQUEUE", "work TYPE=WORK").equals("ACK"));
        List<MqPeer> senders = Crowd.atOnce(10, number -> login());
        await().until(() -> owner.ask("FINDQUEUE", "q0").contains("MEMBERS=0"));
        for (MqPeer sender : senders) {
            sender.expect("QUEUEINFO", "JOINQUEUE", "work DEAF");
        }
        assertThat(Crowd.atOnce(10, number -> sendUntilRefused(senders.get(number))))
                .allMatch(refusal -> refusal.startsWith("ERROR ELIMIT") && refusal.contains("-Xmx"));
    }

    /** Each message asks for a receipt, which never comes. */
    private static String sendUntilRefused(MqPeer sender) throws IOException {
        String answer = "";
        while (!answer.startsWith("ERROR")) {
            for (int i = 0; i < 500; i++) {
                sender.send("SENDTOQUEUE", 3, "work x");
            }
            for (int i = 0; i < 500; i++) {
                String next = sender.read().toString();
                answer = answer.startsWith("ERROR") ? answer : next;
            }
        }
        return answer;
    }

    @Test
    void readersThatHoldMuchMakeFurtherMessagesWaitAndLoseNone() throws Exception {
        MqPeer sender = login();
        sender.expect("ACK", "CREATEQUEUE", "work TYPE=WORK");
        sender.expect("QUEUEINFO", "JOINQUEUE", "work DEAF");
        for (int i = 0; i < 40_000; i++) {
            sender.send("SENDTOQUEUE", 0, "work x");
        }
        assertThat(MqFixture.send(sender, "work", "last")).isEqualTo("ACK STORED 1");
        List<MqPeer> workers = Crowd.atOnce(4, number -> login());
        for (MqPeer worker : workers) {
            worker.expect("QUEUEINFO", "JOINQUEUE", "work");
            assertThat(worker.ask("GETFROMQUEUE", 1, "work 10000")).isEqualTo("ACK 10000");
        }
        // Each of these passes through the database, behind a fetch if one is due.
        for (int i = 0; i < 30; i++) {
            MqFixture.expectQuiet(sender);
        }
        String held = crowd.server().admin("queue", "show", "work", "--json").outOrFail();
        assertThat(Integer.parseInt(held.replaceAll("(?s).*\"unacknowledged\": ?(\\d+).*", "$1")))
                .isBetween(10_000, 20_000);
        Crowd.atOnce(4, number -> {
            for (int i = 0; i < 10_000; i++) {
                assertThat(MqFixture.take(workers.get(number))).isEmpty();
            }
            return number;
        });
        assertThat(MqFixture.get(workers.get(0), "work").payload()).isEqualTo("last");
    }

    @Test
    void aLargeBroadcastReachesManyMembersUpToItsLimit() throws Exception {
        MqPeer sender = login();
        sender.expect("ACK", "CREATEQUEUE", "news");
        sender.expect("QUEUEINFO", "JOINQUEUE", "news DEAF");
        List<MqPeer> members = Crowd.atOnce(32, number -> login());
        for (MqPeer member : members) {
            member.expect("QUEUEINFO", "JOINQUEUE", "news");
        }
        String body = "m".repeat(1_000_000);
        sender.send("SENDTOQUEUE", 0, "news " + MqPeer.encode(body));
        sender.send("SENDTOQUEUE", 0, "news " + MqPeer.encode(body));
        sender.flush();
        assertThat(Crowd.atOnce(
                        32,
                        number -> MqFixture.take(members.get(number)).equals(body)
                                && MqFixture.take(members.get(number)).equals(body)))
                .containsOnly(true);

        for (int i = 0; i < 110; i++) {
            login().expect("QUEUEINFO", "JOINQUEUE", "news");
        }
        assertThat(MqFixture.send(sender, "news", body)).startsWith("ERROR ELIMIT The copies");
    }
}
