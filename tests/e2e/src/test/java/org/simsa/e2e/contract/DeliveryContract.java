package org.simsa.e2e.contract;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.contract.Visitor.END;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Order, flow control, and what a module knows of its clients. */
interface DeliveryContract {
    Stage stage();

    @Test
    default void eachClientsMessagesComeInItsOrder() {
        List<Visitor> senders = List.of(stage().join("Probe"), stage().join("Probe"));
        List<String> numbers = IntStream.range(0, 500).mapToObj(String::valueOf).toList();
        senders.forEach(
                sender -> sender.flood(numbers.stream().map(n -> "echo " + n).toList()));
        senders.forEach(sender -> assertThat(sender.next(500)).isEqualTo(numbers));
    }

    @Test
    default void aJoinComesBeforeItsMessagesAndTheyBeforeTheLeave() {
        String name = stage().unique();
        Visitor watcher = stage().watcher("Probe", name);
        stage().join("Probe", name, "", false)
                .send("slow 1", "report one", "report two")
                .leave();
        assertThat(watcher.next(4)).containsExactly("join", "one", "two", "leave");
        assertThat(watcher.ask("present " + name)).isEqualTo("false");
    }

    @Test
    default void broadcastsAndDirectSendsArriveInTheOrderMade() {
        Visitor other = stage().join("Probe");
        assertThat(other.ask("present " + other.name())).isEqualTo("true");
        Visitor sender = stage().join("Probe").send("mix 100");
        for (int i = 0; i < 100; i++) {
            assertThat(sender.next(3)).containsExactly("all " + i, "one " + i, "listed " + i);
            assertThat(other.next(3)).containsExactly("all " + i, "others " + i, "listed " + i);
        }
    }

    @Test
    default void aPayloadKeepsItsBytes() {
        Visitor visitor = stage().join("Probe");
        byte[] payload = "mirror \u00ff\u0000\r\n<a>&amp; ".getBytes(ISO_8859_1);
        visitor.send(payload);
        assertThat(visitor.nextBytes()).isEqualTo(payload);
    }

    @Test
    default void aFloodIntoASlowModuleLosesNothingAndShutsNobodyOut() {
        Visitor flooder = stage().join("Probe");
        String padding = " " + "x".repeat(16_000);
        flooder.flood(IntStream.rangeClosed(1, 600)
                .mapToObj(n -> "slow " + n + padding)
                .toList());
        assertThat(stage().join("Probe").ask("echo between")).isEqualTo("between");
        for (int n = 1; n <= 600; n++) {
            assertThat(flooder.next()).isEqualTo(n + " " + n);
        }
    }

    @Test
    default void aBurstLargerThanAnyBufferArrivesWhole() {
        Visitor reader = stage().join("Probe").send("burst 2500", "echo over");
        String padding = " " + "x".repeat(8000);
        for (int n = 0; n < 2500; n++) {
            assertThat(reader.next()).isEqualTo(n + padding);
        }
        assertThat(reader.next()).isEqualTo("over");
    }

    @Test
    default void aDisconnectedClientGetsWhatWasSentAndThenLeaves() {
        String name = stage().unique();
        Visitor watcher = stage().watcher("Probe", name);
        assertThat(stage().join("Probe", name, "", false).send("bye").next(2)).containsExactly("bye", END);
        assertThat(watcher.next(2)).containsExactly("join", "leave");
    }

    @Test
    default void aClientThatResumesWasAwayAndGetsWhatItMissed() {
        String name = stage().unique();
        Visitor watcher = stage().watcher("Probe", name);
        Visitor roamer = stage().join("Probe", name, "", true);
        String identity = roamer.ask("who");
        roamer.dropLink();
        assertThat(watcher.next(2)).containsExactly("join", "away");
        assertThat(watcher.send("shout missed", "present " + name).next(2)).containsExactly("shouted", "true");
        roamer.resume();
        assertThat(roamer.send("who").next(2)).containsExactly("missed", identity);
        roamer.leave();
        assertThat(watcher.next(2)).containsExactly("back", "leave");
    }

    @Test
    default void aClientTellsItsIdNameAndTransport() {
        Visitor visitor = stage().join("Probe", "Zoë " + stage().unique(), "", false);
        assertThat(visitor.send("who", "transport").next(2))
                .containsExactly(visitor.id() + " " + visitor.name(), "tcp");
    }

    @Test
    default void aClientOnAWebSocketTellsSo() {
        stage().needs(Ability.WEBSOCKETS);
        assertThat(stage().host.askOverWebSocket("Probe", "transport")).isEqualTo("websocket");
    }

    @Test
    default void aClientTellsItsAddress() {
        stage().needs(Ability.ADDRESS);
        assertThat(stage().join("Probe").ask("address")).isEqualTo("127.0.0.1");
    }
}
