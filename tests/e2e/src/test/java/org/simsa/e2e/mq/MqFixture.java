package org.simsa.e2e.mq;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.TestInstance;
import org.simsa.harness.MqPeer;
import org.simsa.harness.MqPeer.Reply;
import org.simsa.harness.ServerProcess;

/** A server that a class's tests share, and the peers that one test opens. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class MqFixture {
    static final Duration PATIENCE = Duration.ofSeconds(60);

    private final List<MqPeer> peers = new ArrayList<>();
    ServerProcess server;

    ServerProcess.Builder builder() {
        return MqPeer.server().shortLived();
    }

    /** Most tests have users of their own, so that they meet no other test's messages. */
    abstract String users();

    @BeforeAll
    void startServer() {
        server = builder().start();
        MqPeer.addAccount(server, users().split(","));
    }

    @AfterEach
    void closePeers() throws IOException {
        for (MqPeer peer : peers) {
            peer.close();
        }
        peers.clear();
        assertThat(server.output()).doesNotContain("threw", "\tat ");
    }

    @AfterAll
    void stopServer() {
        server.close();
    }

    MqPeer connect() throws IOException {
        peers.add(new MqPeer(server));
        return peers.get(peers.size() - 1);
    }

    MqPeer login(String user) throws IOException {
        peers.add(MqPeer.loggedIn(server, user));
        return peers.get(peers.size() - 1);
    }

    MqPeer member(String user, String joining) throws IOException {
        MqPeer peer = login(user);
        peer.expect("QUEUEINFO", "JOINQUEUE", joining);
        return peer;
    }

    /** Creates a queue, and joins it deaf. */
    MqPeer owner(String user, String creating) throws IOException {
        MqPeer peer = login(user);
        peer.expect("ACK", "CREATEQUEUE", creating);
        peer.expect("QUEUEINFO", "JOINQUEUE", creating.split(" ")[0] + " DEAF");
        return peer;
    }

    static String send(MqPeer peer, String queue, String body) throws IOException {
        return peer.ask("SENDTOQUEUE", 1, queue + " " + MqPeer.encode(body));
    }

    static String tell(MqPeer peer, String userAndApp, String body) throws IOException {
        return peer.ask("SENDTOCLNT", 1, userAndApp + " " + MqPeer.encode(body));
    }

    static Reply get(MqPeer peer, String queue) throws IOException {
        peer.send("GETFROMQUEUE", 0, queue);
        return peer.read();
    }

    /** Reads a message, acknowledges it, and returns its payload. */
    static String take(MqPeer peer) throws IOException {
        Reply message = peer.read();
        assertThat(message.type()).as("%s", message).startsWith("MSGFROM");
        peer.acknowledge(message);
        peer.flush();
        return message.payload();
    }

    /** Requires that nothing has come, by a request that passes through the database behind all earlier work. */
    static void expectQuiet(MqPeer peer) throws IOException {
        assertThat(peer.ask("NOTIFY", "-nobody")).isEqualTo("ACK");
    }
}
