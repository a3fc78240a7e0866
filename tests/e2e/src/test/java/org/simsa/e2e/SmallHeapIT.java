package org.simsa.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.simsa.harness.UpcPeer.upc;

import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.CommandResult;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.TestCertificate;
import org.simsa.harness.UpcPeer;
import org.simsa.harness.WirePeer;

/** Peers fill each share of a 64 MiB heap, and are refused with the cause. */
@Tag("external")
class SmallHeapIT {
    private static final String HEAP = "-Xmx64m -XX:TieredStopAtLevel=1";
    private static final String CAUSE = "-Xmx";

    private final List<AutoCloseable> peers = new ArrayList<>();

    @AfterEach
    void closePeers() throws Exception {
        for (AutoCloseable peer : peers) {
            peer.close();
        }
    }

    private <T extends AutoCloseable> T closing(T peer) {
        peers.add(peer);
        return peer;
    }

    @Test
    void modulesRefuseAtTheirShareAlsoAfterASwapAndTakeMoreOncePeersHaveGone() throws IOException {
        try (ServerProcess server = ServerProcess.builder().javaOptions(HEAP).start()) {
            UpcPeer maker = closing(new UpcPeer(server)).send(UpcPeer.hello());
            int rooms = 0;
            while (createsRoom(maker, "room" + rooms)) {
                rooms++;
            }
            assertThat(rooms).isBetween(20, 60);
            assertThat(maker.next("u7")).contains(CAUSE);

            List<WirePeer> signedOn = new ArrayList<>();
            while (signOn(server, signedOn).contains("welcome")) {
                assertThat(signedOn).hasSizeLessThan(200);
            }

            server.swapJar("upc.jar");
            server.swapJar("symple.jar");
            assertThat(createsRoom(maker, "after")).isFalse();
            assertThat(signOn(server, signedOn)).contains("503", CAUSE);
            UpcPeer newcomer = closing(new UpcPeer(server)).send(UpcPeer.hello() + upc("u4", "room0"));
            assertThat(newcomer.next("u72")).contains("SUCCESS");

            maker.close();
            signedOn.forEach(WirePeer::close);
            await().until(() -> createsRoom(newcomer, "after"));
            await().until(() -> signOn(server, signedOn).contains("welcome"));

            CommandResult refused = server.admin("config", "set", "module.Symple.ping-interval", "300ms");
            assertThat(refused.exitCode()).isNotZero();
            assertThat(refused.out() + refused.err()).contains("a time from 1s");
        }
    }

    private static boolean createsRoom(UpcPeer peer, String id) throws IOException {
        return peer.send(upc("u24", id, "", "text|" + "x".repeat(60_000) + "|4"))
                .next("u32")
                .contains("SUCCESS");
    }

    private String signOn(ServerProcess server, List<WirePeer> all) {
        String name = "peer" + all.size();
        WirePeer peer = closing(server.client(name, "Symple"));
        all.add(peer);
        return peer.sendMessage(
                        "{\"type\":\"auth\",\"user\":\"" + name + "\",\"about\":\"" + "x".repeat(16_000) + "\"}")
                .readMessage();
    }

    @Test
    void tlsClientsAreRefusedBeforeTheHeapFillsAndHealthStillAnswers(@TempDir Path home) throws Exception {
        TestCertificate certificate = TestCertificate.make(home.resolve("store"), "EC");
        certificate.install(home);
        try (ServerProcess server = ServerProcess.builder()
                .home(home)
                .javaOptions(HEAP)
                .set("tls.listeners", "client")
                .start()) {
            String answer;
            do {
                answer = connect(server, certificate);
            } while (answer.startsWith("<CONACK>") && peers.size() < 1000);
            assertThat(answer).contains(CAUSE);

            for (String page : List.of("/health", "/metrics")) {
                URI address = URI.create("http://127.0.0.1:" + server.port(ServerProcess.HTTP_PORT) + page);
                assertThat(((HttpURLConnection) address.toURL().openConnection()).getResponseCode())
                        .isEqualTo(200);
            }
            closePeers();
            await().until(() -> connect(server, certificate).startsWith("<CONACK>"));
            closePeers();
        }
    }

    private String connect(ServerProcess server, TestCertificate certificate) throws IOException {
        WirePeer peer = closing(new WirePeer(certificate
                .trust()
                .getSocketFactory()
                .createSocket("localhost", server.port(ServerProcess.CLIENT_PORT))));
        return peer.send("<CONNECT><NAME>c" + peers.size() + "</NAME><MID>2</MID></CONNECT>")
                .read();
    }
}
