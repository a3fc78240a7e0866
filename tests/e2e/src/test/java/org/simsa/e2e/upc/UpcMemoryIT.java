package org.simsa.e2e.upc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.harness.UpcPeer.upc;

import java.io.IOException;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.e2e.Crowd;
import org.simsa.e2e.PlainHttp;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.UpcPeer;

/** UPC's costliest input, under a small heap. */
@Tag("external")
class UpcMemoryIT {
    private final Crowd crowd = new Crowd(ServerProcess.builder());

    @AfterEach
    void theServerIsWell() throws IOException {
        crowd.close();
    }

    private UpcPeer peer(String make) throws IOException {
        UpcPeer peer = crowd.add(new UpcPeer(crowd.server())).send(upc("u65", make, "test", "1.10.3"));
        peer.next("u63");
        return peer;
    }

    @Test
    void listsSnapshotsAndMessagesToManyRoomsAreRefusedWithTheirLimit() throws Exception {
        assertThat(Crowd.atOnce(
                        12,
                        number -> peer("Orbiter")
                                .send(upc("u2", "HI", "a|".repeat(500_000)) + upc("u19"))
                                .read()))
                .allMatch(answer -> answer.contains("fields") && answer.contains("-Xmx"));

        UpcPeer viewer = peer("PHP");
        viewer.send(upc("u24", "big")).next("u32");
        for (int i = 0; i < 70; i++) {
            // This text is several times as long in XML.
            String attribute = upc("u3", "", "", "a", "]]>&&&&&&&".repeat(6000), "", "4");
            assertThat(peer("Orbiter")
                            .send(upc("u64", "big", "0") + attribute + upc("u4", "big"))
                            .next("u72"))
                    .contains("SUCCESS");
        }
        assertThat(viewer.send(upc("u55", "1", "big")).next("u7")).contains("limit.payload");

        for (int i = 0; i < 100; i++) {
            peer("Orbiter")
                    .send(upc("u24", "many." + i) + upc("u4", "many." + i))
                    .next("u6");
        }
        assertThat(viewer.send(upc("u1", "HI", "many.*", "true", "", "x".repeat(1_000_000)) + upc("u19"))
                        .read())
                .contains("several rooms", "-Xmx");
    }

    @Test
    void othersAreServedBetweenTheRequestsOfOneTransmission() throws Exception {
        for (int i = 0; i < 20; i++) {
            String prefix = "r" + i + ".";
            peer("Orbiter")
                    .send(IntStream.range(0, 100)
                                    .mapToObj(room -> upc("u24", prefix + room))
                                    .collect(Collectors.joining())
                            + upc("u19"))
                    .next("u50");
        }
        UpcPeer other = peer("Orbiter");
        // Each of these looks through every room 256 times: together they take minutes.
        String search = upc("u1", "HI", "*|".repeat(255) + "*");
        UpcPeer busy = peer("Orbiter");
        busy.send(upc("u19") + search.repeat(1500) + upc("u24", "last")).next("u50");
        assertThat(other.send(upc("u24", "last")).next("u32")).contains("SUCCESS");
    }

    @Test
    void pollingClientsHoldNoMoreThanTheBudget() throws Exception {
        String manyFields = IntStream.range(0, 130_000).mapToObj(i -> i + "=").collect(Collectors.joining("&"));
        assertThat(Crowd.atOnce(12, number -> post(manyFields))).allMatch(answer -> answer.startsWith("400"));

        List<String> sessions = new ArrayList<>();
        for (int i = 0; i < 200; i++) {
            String hello = post("mode=d&data=" + URLEncoder.encode(UpcPeer.hello(), UTF_8));
            sessions.add(hello.split("</?A>", -1)[3]);
        }
        assertThat(post("mode=s&sid=" + sessions.get(0) + "&rid=" + "1".repeat(1_000_000)))
                .startsWith("400 A rid may have");

        UpcPeer sender = peer("Orbiter");
        sender.send(upc("u57", "HI", "false", "", "x".repeat(1_000_000)) + upc("u19"))
                .next("u50");
        assertThat(post("mode=c&rid=1&sid=" + sessions.get(199))).contains("flow.memory");
    }

    @Test
    void callsToAModuleThatDoesNotReadAreRefused() throws IOException {
        crowd.add(crowd.server().alien("Slow", "TEST"));
        String call = upc("u71", "Slow", "x".repeat(1_000_000)) + upc("u19");
        String answer = "";
        for (int i = 0; i < 150; i++) {
            answer = peer("Orbiter").send(call).read();
        }
        assertThat(answer).contains("not taking messages");
    }

    private String post(String form) {
        return PlainHttp.ask(crowd.server().port(UpcPeer.PORT), "/", form);
    }
}
