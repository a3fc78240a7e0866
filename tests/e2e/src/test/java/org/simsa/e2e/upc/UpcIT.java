package org.simsa.e2e.upc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.simsa.harness.UpcPeer.entering;
import static org.simsa.harness.UpcPeer.hello;
import static org.simsa.harness.UpcPeer.upc;

import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.WebSocket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.simsa.harness.Manual;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.UpcPeer;
import org.simsa.harness.WirePeer;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class UpcIT {
    private static final Duration PATIENCE = Duration.ofSeconds(60);

    private final ServerProcess server = ServerProcess.builder()
            .shortLived()
            .set("accounts.hash-rounds", "4096")
            .set("http.origins", "https://app.example.org")
            .start();
    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    @AfterAll
    void stop() {
        server.close();
    }

    @Test
    void theManualsExampleRuns() throws IOException {
        try (UpcPeer ann =
                new UpcPeer(server).send(Manual.page("protocols/upc.md").example("xml"))) {
            assertThat(ann.next("u7")).endsWith("<A>lobby</A><A><![CDATA[fish & chips]]></A></L></U>");
            assertThat(ann.send(upc("u71", "EchoUpper", "hello")).read())
                    .isEqualTo(upc("u7", "EchoUpper", "2", "", "", "HELLO"));
        }
    }

    @Test
    void answersTheFlashPolicyRequestAndCloses() throws IOException {
        try (UpcPeer flash = new UpcPeer(server).send("<policy-file-request/>")) {
            assertThat(flash.read())
                    .startsWith("<cross-domain-policy>")
                    .contains("<allow-access-from domain=\"app.example.org\" to-ports=\"" + server.port(UpcPeer.PORT)
                            + "\"/>");
            assertThat(flash.read()).isEmpty();
        }
    }

    @Test
    void aWebSocketAndASimsaClientShareARoomWithoutForgingEnvelopes() throws Exception {
        BlockingQueue<String> frames = new LinkedBlockingQueue<>();
        WebSocket socket = http.newWebSocketBuilder()
                .buildAsync(address("ws"), new WebSocket.Listener() {
                    private String frame = "";

                    @Override
                    public CompletionStage<?> onText(WebSocket from, CharSequence part, boolean last) {
                        frame += part;
                        if (last) {
                            frames.add(frame);
                            frame = "";
                        }
                        from.request(1);
                        return CompletableFuture.allOf();
                    }
                })
                .get();
        try (WirePeer simsa = server.client("Ann", "UPC").sendMessage(entering("mixed"))) {
            skipTo(simsa, "u6");
            socket.sendText(entering("mixed") + upc("u1", "CHAT", "mixed", "true", "", "<![CDATA[</_MSG>]]>"), true);
            await().atMost(PATIENCE)
                    .until(() ->
                            frames.stream().anyMatch(frame -> frame.endsWith("<A><![CDATA[</_MSG>]]></A></L></U>")));
            assertThat(skipTo(simsa, "u7")).endsWith("<A><![CDATA[&lt;/_MSG>]]></A></L></U>");
            assertThat(frames).allSatisfy(frame -> assertThat(frame).containsOnlyOnce("<U>"));
        } finally {
            socket.abort();
        }
    }

    @Test
    void pollingRunsARepeatedRequestOnceAndEndsWithU84() throws Exception {
        String greeting = post("mode=d&data=" + URLEncoder.encode(hello(), UTF_8));
        assertThat(greeting).startsWith("<U><M>u66</M>").containsOnlyOnce("<U>");
        String session = greeting.split("</A><A>", -1)[1];
        String echo = "mode=s&rid=7&sid=" + session + "&data="
                + URLEncoder.encode(upc("u57", "ONCE", "true", "", "a b") + upc("u19"), UTF_8);
        assertThat(post(echo) + post(echo)).isEmpty();
        post("mode=s&rid=8&sid=" + session + "&data=" + URLEncoder.encode(upc("u83", session), UTF_8));
        String heard = "";
        for (int rid = 1; !heard.contains("u84") && rid < 20; rid++) {
            heard += post("mode=c&sid=" + session + "&rid=" + rid);
        }
        assertThat(heard)
                .startsWith("<U><M>u29</M>")
                .containsOnlyOnce("<A>a b</A>")
                .endsWith(upc("u84"));
        assertThat(post("mode=c&rid=1&sid=unknown")).isEqualTo(upc("u85"));
        assertThat(post("mode=d&data=%zz")).contains("not form-encoded");
    }

    @Test
    void onlyListedOriginsMayConnect() throws Exception {
        assertThat(post("mode=c", "https://elsewhere.example.org").statusCode()).isEqualTo(403);
        assertThat(post("mode=c", "https://app.example.org").headers().firstValue("Access-Control-Allow-Origin"))
                .isPresent();
    }

    @Test
    void anAlienModuleAnswersIntoItsRoom() throws IOException {
        try (WirePeer quiz = server.alien("Quiz", "GAME");
                UpcPeer ann = new UpcPeer(server)) {
            ann.send(hello()
                    + upc("u24", "quiz", "", "", "class|com.example.Quiz")
                    + upc("u4", "quiz")
                    + upc("u70", "quiz", "guess", "n|42"));
            String packet = quiz.read();
            assertThat(packet).contains("<_MSG>guess\n_room|quiz\n_client|").contains("\nn|42</_MSG>");
            quiz.send("<_PKT><TO>" + WirePeer.field(packet, "FROM") + "</TO><_MSG>right</_MSG></_PKT>");
            assertThat(ann.next("u7")).isEqualTo(upc("u7", "Quiz", "1", "", "quiz", "right"));
        }
    }

    @Test
    void roomsOutliveAReloadAndANewJarAndTheConsoleManagesThem() throws IOException {
        try (UpcPeer ann = new UpcPeer(server).send(entering("kept"))) {
            ann.next("u6");
            server.admin("reload", "UPC").outOrFail();
            assertThat(server.admin("upc", "rooms").outOrFail()).containsPattern("kept +1 +0");
            server.swapJar("upc.jar");
            assertThat(ann.send(upc("u1", "CHAT", "kept", "true", "", "still here"))
                            .next("u7"))
                    .contains("still here");
            assertThat(server.admin("upc", "occupants", "kept", "--json").outOrFail())
                    .contains("\"occupant\"", "\"127.0.0.1\"");
            server.admin("upc", "remove", "kept").outOrFail();
            assertThat(ann.read() + ann.read()).isEqualTo(upc("u44", "kept") + upc("u40", "kept"));
        }
    }

    @Test
    void accountsAndPersistentAttributesOutliveACrash() throws IOException {
        try (UpcPeer ann = new UpcPeer(server)) {
            ann.send(entering("lasting")
                    + upc("u11", "Ann", "secret")
                    + upc("u14", "Ann", "secret")
                    + upc("u3", "", "Ann", "score", "7", "", "12")
                    + upc("u5", "lasting", "topic", "cats", "12"));
            assertThat(ann.next("u74")).contains("SUCCESS");
            server.admin("upc", "grant", "ann").outOrFail();
            server.kill();
        }
        server.restart();
        try (UpcPeer ann = new UpcPeer(server)
                .send(entering("lasting") + upc("u14", "ann", "wrong") + upc("u14", "ann", "secret"))) {
            assertThat(ann.next("u54")).contains("|topic|cats");
            assertThat(ann.next("u49")).contains("AUTHORIZATION_FAILED");
            assertThat(ann.next("u88")).contains("<A>Ann</A><A>_ROLES|2|76|score|7|12</A>");
            server.admin("account", "remove", "upc", "Ann").outOrFail();
            ann.next("u89");
            assertThat(ann.send(upc("u11", "Ann", "other") + upc("u14", "Ann", "other"))
                            .next("u88"))
                    .contains("<A>_ROLES|0|76</A>");
        }
    }

    private static String skipTo(WirePeer peer, String id) {
        return Stream.generate(peer::readMessage)
                .filter(message -> message.contains("<M>" + id + "</M>"))
                .findFirst()
                .orElseThrow();
    }

    private URI address(String scheme) {
        return URI.create(scheme + "://127.0.0.1:" + server.port(UpcPeer.PORT) + "/");
    }

    private String post(String form) throws Exception {
        return post(form, "http://localhost").body();
    }

    private HttpResponse<String> post(String form, String origin) throws Exception {
        return http.send(
                HttpRequest.newBuilder(address("http"))
                        .header("Origin", origin)
                        .timeout(PATIENCE)
                        .POST(HttpRequest.BodyPublishers.ofString(form))
                        .build(),
                HttpResponse.BodyHandlers.ofString());
    }

    @Test
    void theQuirksOfRealClientsAreTolerated() throws IOException {
        String body = "mode=d&data=" + UpcPeer.hello();
        for (String target : List.of("/", "")) {
            try (WirePeer php = WirePeer.open(server.port(UpcPeer.PORT))) {
                php.send("POST " + target + " HTTP/1.1\r\nHost: x\r\nConnection: close\r\nContent-Length: "
                        + body.length() + "\r\n\r\n" + body + "\0");
                assertThat(new String(php.socket().getInputStream().readAllBytes(), UTF_8))
                        .contains("200 OK", "<M>u66</M>");
            }
        }
        try (WirePeer cpp = WirePeer.open(server.port(UpcPeer.PORT))) {
            cpp.send("GET  HTTP/1.1\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Version: 13\r\n"
                    + "Sec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\n\r\n");
            assertThat(cpp.read()).startsWith("HTTP/1.1 101");
        }
    }

    @Test
    void aPlayerGoesOnSettingAttributesMatchAfterMatch() throws IOException {
        try (UpcPeer player = new UpcPeer(server).send(UpcPeer.hello())) {
            for (int match = 0; match < 100; match++) {
                String room = "match" + match;
                player.send(upc("u24", room) + upc("u4", room));
                for (String name : List.of("score", "team", "ready")) {
                    assertThat(player.send(upc("u3", "", "", name, "1", room, "4"))
                                    .next("u73"))
                            .contains("SUCCESS");
                }
                player.send(upc("u10", room));
            }
        }
    }

    @Test
    void theSnapshotsOfTheServerAreAnswered() throws IOException {
        try (UpcPeer peer = new UpcPeer(server).send(UpcPeer.hello())) {
            assertThat(peer.send(upc("u151", "q")).next("u152")).contains("SmartChat|class|SmartChat");
            assertThat(peer.send(upc("u154", "q")).read()).matches("<U><M>u156</M><L><A>q</A><A>[1-9].*");
            assertThat(peer.read()).isEqualTo(upc("u155", "q", "SUCCESS"));
        }
    }

    @Test
    void aUserHasOneNameInEveryModule() throws IOException {
        try (WirePeer listener = server.client("listener", "SmartChat");
                UpcPeer peer =
                        new UpcPeer(server).send(UpcPeer.hello() + upc("u3", "", "", "username", "Zoe", "", "4"))) {
            peer.send(upc("u71", "EchoUpper", "first")).next("u7");
            peer.send(upc("u71", "SmartChat", "hello"));
            assertThat(listener.readMessage()).contains("<said>Zoe: hello");
        }
    }
}
