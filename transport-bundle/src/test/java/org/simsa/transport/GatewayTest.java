package org.simsa.transport;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.SimsaModule;
import org.simsa.harness.WirePeer;
import org.simsa.net.Gateway;
import org.simsa.net.GatewayRequest;
import org.simsa.net.GatewaySession;
import org.simsa.net.GatewayUpgrade;
import org.simsa.net.WebResponse;
import org.simsa.net.admin.Listeners;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.settings.NetworkSettings;
import org.simsa.spi.settings.Setting;

class GatewayTest extends ServerTest {
    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final List<String> events = new CopyOnWriteArrayList<>();
    private final Toy first = new Toy("bye");

    @BeforeEach
    void deploy() {
        server.host("Toy", new SimsaModule() {
            @Override
            public void onMessage(Client from, Message message) {
                from.send(from.transport() + ":" + message.text());
            }

            @Override
            public void onJoin(Client client) {
                events.add("join " + client.address());
            }

            @Override
            public void onLeave(Client client) {
                events.add("leave");
            }
        });
        server.ports.addGateway(first);
    }

    private CompletableFuture<HttpResponse<String>> request(String path, String body) {
        HttpRequest request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + server.port("upc") + path))
                .header("Origin", "http://localhost:1")
                .header("X-Real-IP", "192.0.2.7")
                .POST(HttpRequest.BodyPublishers.ofString(body))
                .build();
        return http.sendAsync(request, HttpResponse.BodyHandlers.ofString());
    }

    private String call(String path, String body) {
        return request(path, body).join().body();
    }

    private static String readAll(WirePeer peer) throws IOException {
        peer.socket().setSoTimeout(20_000);
        return new String(peer.socket().getInputStream().readAllBytes(), UTF_8);
    }

    @Test
    void plainMessagesEndAtNulAndMayHoldAnything() throws IOException {
        WirePeer peer = server.open("upc").send("one\0\0</_M").send("SG>\0");
        peer.socket().shutdownOutput();
        assertThat(readAll(peer)).isEqualTo("tcp:one\0tcp:</_MSG>\0bye: the peer closed the connection\0");
    }

    @Test
    void anEndlessMessageEndsTheSession() throws IOException {
        server.set("limit.payload=100");
        assertThat(readAll(server.open("upc").send("x".repeat(101))))
                .isEqualTo("bye: a message may have 100 bytes (limit.payload)\0");
    }

    @Test
    void connectionsOutliveAGatewayAndThePortGoesWithTheLast() throws InterruptedException {
        int port = server.port("upc");
        Browser browser = server.closing(new Browser("ws://127.0.0.1:" + port + "/socket"));
        Toy second = new Toy("ciao");
        server.ports.addGateway(second);
        server.ports.removeGateway(first);
        assertThat(browser.send("hi").read()).isEqualTo("ws:hi");
        server.ports.removeGateway(second);
        assertThat(browser.read()).isEqualTo("ciao: its module ended");
        assertThatThrownBy(() -> WirePeer.open(port)).hasCauseInstanceOf(ConnectException.class);
    }

    @Test
    void aBusyServerHasGivenUpThePortWhenItsGatewayIsGone() {
        int port = server.port("upc");
        whileTheRouterIsBusy(() -> {
            server.ports.removeGateway(first);
            assertThatThrownBy(() -> WirePeer.open(port)).hasCauseInstanceOf(ConnectException.class);
        });
    }

    @Test
    void aGatewayThatComesStraightBackToABusyServerGetsItsPort() {
        int port = server.port("upc");
        server.set("upc.port=" + port);
        whileTheRouterIsBusy(() -> {
            server.ports.removeGateway(first);
            server.ports.addGateway(first);
            assertThat(server.ports.ports()).extracting(Listeners.Port::problem).containsOnly("");
        });
        assertThat(server.port("upc")).isEqualTo(port);
    }

    /** With a task always waiting, the event loop looks at its sockets as seldom as it may. */
    private void whileTheRouterIsBusy(Runnable steps) {
        AtomicBoolean busy = new AtomicBoolean(true);
        CompletableFuture<Void> begun = new CompletableFuture<>();
        Runnable endless = new Runnable() {
            @Override
            public void run() {
                begun.complete(null);
                if (busy.get()) {
                    server.thread.execute(this);
                }
            }
        };
        // As a timer it begins after the calls made so far are done with, which would make later ones wait their turn.
        server.thread.schedule(Duration.ofMillis(1), endless);
        begun.join();
        try {
            steps.run();
        } finally {
            busy.set(false);
        }
    }

    @Test
    void anAlienCannotStandInForTheModule() throws IOException {
        server.broker.administration().kill(1);
        server.alien("Toy", "");
        assertThat(readAll(server.open("upc").send("password\0"))).contains("is an alien module");
    }

    @Test
    void repeatedRequestsNeitherLoseNorDoubleAMessage() {
        HttpResponse<String> opened = request("/open", "").join();
        assertThat(opened.headers().firstValue("Access-Control-Allow-Origin")).contains("http://localhost:1");
        String session = "?id=" + opened.body() + "&ticket=";
        call("/post" + session + 1, "a");
        call("/post" + session + 1, "a");
        assertThat(call("/poll" + session + 1, "")).isEqualTo("poll:a");
        call("/post" + session + 2, "b");
        assertThat(call("/poll" + session + 1, "")).isEqualTo("poll:a");
        assertThat(call("/poll" + session + 2, "")).isEqualTo("poll:b");
    }

    @Test
    void anAbandonedSessionEnds() {
        server.set("http.proxies=127.0.0.1");
        String id = call("/open?patience=100", "");
        await().until(() -> events.equals(List.of("join 192.0.2.7", "leave")));
        await().until(() -> request("/poll?id=" + id, "").join().statusCode() == 400);
    }

    @Test
    void anUpgradeKeepsTheClientAndTheOrderOfItsMessages() throws InterruptedException {
        String id = call("/open", "");
        CompletableFuture<HttpResponse<String>> poll = request("/poll?id=" + id, "");
        Browser browser = server.closing(new Browser("ws://127.0.0.1:" + server.port("upc") + "/upgrade?id=" + id));
        assertThat(browser.send("probe").read()).isEqualTo("probed");
        assertThat(poll.join().body()).isEmpty();
        call("/post?id=" + id, "before");
        browser.send("switch").send("after");
        assertThat(List.of(browser.read(), browser.read())).containsExactly("poll:before", "poll:after");
        assertThat(events).containsExactly("join 127.0.0.1");
        browser.socket.sendClose(1000, "");
        await().until(() -> events.contains("leave"));
    }

    @Test
    void anUnfinishedUpgradeEndsWithItsSession() throws InterruptedException {
        String id = call("/open", "");
        Browser browser = server.closing(new Browser("ws://127.0.0.1:" + server.port("upc") + "/upgrade?id=" + id));
        assertThat(browser.send("probe").read()).isEqualTo("probed");
        server.broker.administration().kick(1);
        assertThat(browser.read()).isEqualTo("closed 1000");
    }

    private record Toy(String goodbye) implements Gateway {
        @Override
        public String name() {
            return "upc";
        }

        @Override
        public Setting<Integer> port() {
            return NetworkSettings.UPC_PORT;
        }

        @Override
        public String module() {
            return "Toy";
        }

        @Override
        public int endingNuls() {
            return 1;
        }

        @Override
        public boolean speaksHttp() {
            return true;
        }

        @Override
        public void onOpen(GatewaySession session) {
            session.join("tcp");
        }

        @Override
        public void onRequest(GatewayRequest request) {
            Map<String, String> query = request.request().query();
            String ticket = query.getOrDefault("ticket", "");
            switch (request.request().path()) {
                case "/socket" -> request.openWebSocket("ws");
                case "/open" ->
                    request.openPolling(
                                    "poll", Duration.ofMillis(Long.parseLong(query.getOrDefault("patience", "20000"))))
                            .ifPresent(session -> request.respond(WebResponse.text(200, session.id())));
                default ->
                    request.pollingSession(query.get("id"))
                            .ifPresentOrElse(
                                    session -> {
                                        switch (request.request().path()) {
                                            case "/poll" -> request.poll(session, ticket, 10);
                                            case "/post" ->
                                                request.post(
                                                        session,
                                                        ticket,
                                                        List.of(request.body()),
                                                        WebResponse.text(200, "ok"));
                                            default -> request.upgrade(session);
                                        }
                                    },
                                    () -> request.respond(WebResponse.text(400, "unknown")));
            }
        }

        @Override
        public WebResponse pollResponse(GatewaySession session, List<byte[]> messages) {
            return WebResponse.text(
                    200,
                    messages.stream().map(bytes -> new String(bytes, UTF_8)).collect(Collectors.joining(",")));
        }

        @Override
        public void onUpgradeMessage(GatewayUpgrade upgrade, byte[] message) {
            if (message[0] == 'p') {
                upgrade.reply("probed".getBytes(UTF_8));
                upgrade.releasePolls();
            } else {
                upgrade.complete();
            }
        }

        @Override
        public Optional<byte[]> farewell(GatewaySession session, DisconnectReason reason, String sentence) {
            return Optional.of((goodbye + ": " + sentence).getBytes(UTF_8));
        }
    }
}
