package org.simsa.e2e.symple;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.e2e.Crowd;
import org.simsa.e2e.PlainHttp;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** Symple's costliest input, under a small heap. */
@Tag("external")
class SympleMemoryIT {
    private static final int PORT = 4500;
    private static final String POLLING = "/socket.io/?EIO=4&transport=polling";

    /** The JSON that takes the most heap for its length. */
    private static final String NESTED = "{\"\":".repeat(50) + "0" + "}".repeat(50) + ",";

    private final Crowd crowd = new Crowd(ServerProcess.builder());

    @AfterEach
    void theServerIsWell() throws IOException {
        crowd.close();
    }

    @Test
    void bodiesOfTinyPacketsAreRefused() throws Exception {
        String noops = "6\u001e".repeat(500_000) + "6";
        assertThat(Crowd.atOnce(12, number -> ask(open(), noops)))
                .allMatch(answer -> answer.startsWith("413") && answer.contains("-Xmx"));
        String most = "6\u001e".repeat(30_000) + "6";
        assertThat(Crowd.atOnce(100, number -> ask(open(), most)))
                .allMatch(answer -> answer.equals("200 ok") || answer.contains("flow.memory"));
    }

    @Test
    void theDensestJsonIsPassedOnOrRefused() throws Exception {
        String dense = "[" + NESTED.repeat(1000) + "0]";
        assertThat(Crowd.atOnce(
                        24,
                        number -> signedOn("p" + number)
                                .sendMessage("{\"type\":\"presence\",\"data\":{\"a\":" + dense + "}}")
                                .readMessage()))
                .allMatch(answer -> answer.contains("413"));

        // A module's answer is not held to the size of a frame.
        WirePeer module = crowd.add(crowd.server().alien("Wordy", "TEST"));
        WirePeer caller = signedOn("caller");
        caller.sendMessage("{\"type\":\"command\",\"id\":\"1\",\"to\":\"Wordy\",\"data\":\"go\"}");
        String id = WirePeer.field(module.read(), "FROM");
        module.send("<_PKT><TO>" + id + "</TO><_MSG>{\"type\":\"event\",\"a\":[" + NESTED.repeat(4000)
                + "0]}</_MSG></_PKT>");
        assertThat(caller.readMessage()).contains("\"status\":500");
    }

    @Test
    void aMessageToManyPollingPeersStaysWithinTheBudget() throws Exception {
        List<String> sessions = new ArrayList<>();
        for (int i = 0; i < 500; i++) {
            sessions.add(open());
            assertThat(ask(sessions.get(i), "40{\"user\":\"p" + i + "\"}")).isEqualTo("200 ok");
        }
        String sender = sessions.get(499);
        ask(sender, "421[\"message\",{\"type\":\"message\",\"data\":\"" + "x".repeat(260_000) + "\"}]");
        crowd.server().awaitOutput("flow.memory");
        assertThat(ask(open(), "40{\"user\":\"late\"}")).isEqualTo("200 ok");
    }

    private WirePeer signedOn(String name) {
        WirePeer peer = crowd.add(crowd.server().client(name, "Symple"));
        assertThat(peer.sendMessage("{\"type\":\"auth\",\"user\":\"" + name + "\"}")
                        .readMessage())
                .contains("welcome");
        return peer;
    }

    /** Returns the address of a new polling session. */
    private String open() {
        return POLLING + "&sid=" + ask(POLLING, "").split("\"", -1)[3];
    }

    private String ask(String target, String body) {
        return PlainHttp.ask(crowd.server().port(PORT), target, body);
    }
}
