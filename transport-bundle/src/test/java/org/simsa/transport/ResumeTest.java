package org.simsa.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.SimsaModule;
import org.simsa.harness.CuttingRelay;
import org.simsa.harness.WirePeer;
import org.simsa.spi.DisconnectReason;

class ResumeTest extends ServerTest {
    private static final String RESUME = "<RESUME>1</RESUME>";

    private final BlockingQueue<String> events = new LinkedBlockingQueue<>();
    private String token = "";

    /** Echoes, and tells of its callbacks. */
    private class Witness implements SimsaModule {
        @Override
        public void onMessage(Client from, Message message) {
            from.send(message);
        }

        @Override
        public void onJoin(Client client) {
            events.add("join " + client.id());
        }

        @Override
        public void onAway(Client client) {
            events.add("away " + client.id());
        }

        @Override
        public void onBack(Client client) {
            events.add("back " + client.id());
        }

        @Override
        public void onLeave(Client client) {
            events.add("leave " + client.id());
        }
    }

    private String event() throws InterruptedException {
        return events.poll(20, TimeUnit.SECONDS);
    }

    private WirePeer resumable(String listener, String children) {
        WirePeer peer = server.open(listener).send("<CONNECT>" + children + RESUME + "</CONNECT>");
        token = WirePeer.field(peer.read(), "TOKEN");
        return peer;
    }

    private WirePeer resumable() {
        return resumable("client", "<NAME>ann</NAME><MID>1</MID>");
    }

    private String reconnect(long received) {
        return "<RECONNECT><TOKEN>" + token + "</TOKEN><RECEIVED>" + received + "</RECEIVED></RECONNECT>";
    }

    private static String counted(WirePeer peer) {
        String frame = peer.read();
        return frame.startsWith("<ACK>") || frame.startsWith("<PING>") ? counted(peer) : frame;
    }

    private WirePeer absenceWatcher() {
        return server.alien("A", "<EVENTS>1</EVENTS><ABSENCES>1</ABSENCES>");
    }

    /** Connects a client to the module, and breaks its link. */
    private void goAway(WirePeer module) {
        resumable().close();
        assertThat(module.read()).startsWith("<_JOIN>");
        assertThat(module.read()).isEqualTo("<AWAY><ID>1</ID></AWAY>");
    }

    @Test
    void aThousandCutsLoseDoubleAndReorderNothing() throws Exception {
        server.host("Echo", new Witness());
        resumable().close();
        CuttingRelay relay = server.closing(new CuttingRelay(server.port("client"), 18));
        relay.cutWithin(1500);
        int received = 0;
        int sent = 0;
        while (relay.cuts() < 1000 || received < sent) {
            int last = relay.cuts() < 1000 ? received + 200 : sent;
            try (WirePeer peer = WirePeer.open(relay.port())) {
                String answer = peer.send(reconnect(received))
                        .poll(Duration.ofSeconds(20))
                        .orElse(null);
                if (answer == null) {
                    continue;
                }
                assertThat(answer).startsWith("<RESUMED>");
                sent = last;
                peer.send(IntStream.range(Integer.parseInt(WirePeer.field(answer, "RECEIVED")), last)
                        .mapToObj(number -> "<_MSG>é" + number + "</_MSG>")
                        .collect(Collectors.joining()));
                for (Optional<String> frame;
                        received < last && (frame = peer.poll(Duration.ofSeconds(20))).isPresent(); ) {
                    if (frame.get().startsWith("<_MSG>")) {
                        assertThat(frame).contains("<_MSG>é" + received++ + "</_MSG>");
                    } else {
                        assertThat(frame.get()).matches("<(ACK|PING)>.*");
                    }
                }
            } catch (UncheckedIOException cutWhileSending) {
                // The next connection is told how much arrived.
            }
        }

        assertThat(received).isGreaterThan(5000);
        assertThat(events).containsOnly("join 1", "away 1", "back 1").containsOnlyOnce("join 1");
    }

    @Test
    void aClientKeepsItsNameAndReturnsOnAWebSocketAfterASwap() throws Exception {
        server.host("Echo", new Witness());
        WirePeer first = resumable().sendMessage("one").sendMessage("two").send("<_MSG>thr");
        assertThat(List.of(counted(first), counted(first))).hasSize(2);
        first.close();
        assertThat(List.of(event(), event())).containsExactly("join 1", "away 1");
        assertThat(server.ask("client", "<CONNECT><NAME>ann</NAME><MID>1</MID></CONNECT>"))
                .containsExactly("<ERROR><NAME>ann</NAME></ERROR>", QUIT);
        server.host("Echo", new Witness());

        Browser second = server.closing(new Browser("ws://127.0.0.1:" + server.port("http") + "/simsa"));
        second.send(reconnect(1) + "<_MSG>three</_MSG>");

        assertThat(second.read()).startsWith("<RESUMED><RECEIVED>2</RECEIVED>");
        assertThat(second.read()).isEqualTo("<_MSG>two</_MSG>\r\n");
        assertThat(List.of(second.read(), second.read())).containsOnly("<_MSG>three</_MSG>\r\n", "<ACK>3</ACK>\r\n");
        second.socket.sendClose(1000, "");
        assertThat(List.of(event(), event())).containsExactly("back 1", "leave 1");
    }

    @Test
    void aRefusedMessageIsCountedAndItsErrorIsHeld() {
        server.host("Echo", new Witness());
        WirePeer first = resumable().sendMessage("<_JOIN>").sendMessage("fine");
        assertThat(counted(first)).startsWith("<ERROR>");
        assertThat(counted(first)).contains("fine");

        WirePeer second = server.open("client").send(reconnect(0));

        assertThat(second.read()).contains("<RECEIVED>2</RECEIVED>");
        assertThat(second.read()).startsWith("<ERROR>");
    }

    @Test
    void aClientThatStaysAwayLeavesAndIsToldSo() throws Exception {
        server.set("limit.resume-time=200ms");
        server.host("Echo", new Witness());
        resumable().close();

        assertThat(List.of(event(), event(), event())).containsExactly("join 1", "away 1", "leave 1");
        assertThat(server.ask("client", reconnect(0)))
                .hasSize(2)
                .first()
                .asString()
                .startsWith("<EXPIRED><REASON>");
    }

    @Test
    void lastWordsAreFetchedAfterAKick() {
        WirePeer module = absenceWatcher();
        goAway(module);
        module.send(packet(0, "to all") + packet(1, "bye") + "<_KICK><ID>1</ID></_KICK>");
        assertThat(module.read()).startsWith("<_LEAVE>");

        assertThat(server.ask("client", reconnect(0)))
                .hasSize(5)
                .endsWith("<_MSG>to all</_MSG>", "<_MSG>bye</_MSG>", "<ENDED>kicked</ENDED>", QUIT);
    }

    @ParameterizedTest
    @ValueSource(strings = {"flow.backlog=64KiB", "flow.memory=2MiB"})
    void missingTooMuchEndsTheSessionInsteadOfLeavingAGap(String limit) throws Exception {
        restartWith(limit, "limit.payload=16KiB", "flow.hold-time=0");
        WirePeer module = absenceWatcher();
        goAway(module);

        module.send(packet(1, "x".repeat(10_000)).repeat(400));

        assertThat(module.read()).startsWith("<_LEAVE>");
        assertThat(server.ask("client", reconnect(0)).get(0)).startsWith("<EXPIRED>");
    }

    @Test
    void aCountThatWasNeverSentOrIsAcknowledgedAlreadyIsRefused() {
        server.host("Echo", new Witness());
        WirePeer first = resumable().sendMessage("one");
        counted(first);
        assertThat(counted(first.send("<ACK>1</ACK><ACK>2</ACK>"))).contains("more frames than were sent");

        assertThat(server.ask("module", reconnect(1)).get(0)).contains("does not hold the session");
        assertThat(server.ask("client", reconnect(0)).get(0)).contains("<EXPIRED>", "no longer held");
    }

    @Test
    void anAlienResumesAndKeepsItsClients() {
        WirePeer first = resumable("module", "<NAME>A</NAME><MTYPE>T</MTYPE>");
        WirePeer client = server.client("bob", 1);
        first.close();
        await().until(() ->
                server.disconnects(DisconnectReason.PEER_CLOSED) + server.disconnects(DisconnectReason.NETWORK_ERROR)
                        == 1);
        client.sendMessage("held");

        WirePeer second = server.open("module").send(reconnect(0));

        assertThat(second.read()).startsWith("<RESUMED>");
        assertThat(second.readMessage()).isEqualTo("held");
        second.send(packet(1, "answer"));
        assertThat(client.readMessage()).isEqualTo("answer");
    }

    @Test
    void anAlienThatWasKilledCanBeStartedAgainAtOnce() {
        resumable("module", "<NAME>A</NAME><MTYPE>T</MTYPE>").close();
        await().until(() -> server.disconnects(DisconnectReason.PEER_CLOSED) == 1);

        assertThat(server.alien("a", "").id()).isOne();
    }

    @Test
    void aWorkerThatIsAwayGetsNoNewClients() {
        WirePeer steady = server.alien("A", "");
        server.client("ann", 1);
        resumable("module", "<NAME>A</NAME><MID>1</MID><KEY>" + steady.key() + "</KEY>")
                .close();
        await().until(() -> server.disconnects(DisconnectReason.PEER_CLOSED) == 1);

        server.client("bob", 1).sendMessage("hello");

        assertThat(steady.readMessage()).isEqualTo("hello");
    }

    @Test
    void onlyPeersThatCanAnswerArePingedAndFoundDead() throws Exception {
        server.set("limit.silence-time=1s");
        server.host("Echo", new Witness());
        WirePeer old = server.client("old", 1);
        Browser alive = server.closing(new Browser("ws://127.0.0.1:" + server.port("http") + "/simsa"));
        alive.send("<CONNECT><NAME>alive</NAME><MID>1</MID></CONNECT>").read();
        CuttingRelay relay = server.closing(new CuttingRelay(server.port("http"), 1));
        Browser dead = server.closing(new Browser("ws://127.0.0.1:" + relay.port() + "/simsa"));
        dead.send("<CONNECT><NAME>dead</NAME><MID>1</MID></CONNECT>").read();
        relay.silence();
        WirePeer pinged = server.open("client").send("<CONNECT><NAME>p</NAME><MID>1</MID><PING>1</PING></CONNECT>");
        assertThat(pinged.read()).endsWith("<PING>333</PING></CONACK>");

        for (int i = 0; i < 3; i++) {
            assertThat(pinged.read()).isEqualTo("<PING></PING>");
            pinged.send("<PONG></PONG>");
        }

        assertThat(pinged.readToEnd()).endsWith(error(DisconnectReason.SILENT), QUIT);
        await().until(() -> events.containsAll(List.of("leave 3", "leave 4")));
        assertThat(old.sendMessage("a").read()).isEqualTo("<_MSG>a</_MSG>");
        assertThat(alive.send("<_MSG>b</_MSG>").read()).contains("<_MSG>b");
    }
}
