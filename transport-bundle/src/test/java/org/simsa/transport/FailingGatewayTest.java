package org.simsa.transport;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.SimsaModule;
import org.simsa.harness.WirePeer;
import org.simsa.net.Gateway;
import org.simsa.net.GatewayRequest;
import org.simsa.net.GatewaySession;
import org.simsa.net.WebResponse;
import org.simsa.net.admin.Listeners;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.settings.NetworkSettings;
import org.simsa.spi.settings.Setting;

class FailingGatewayTest extends ServerTest {
    private int mid;

    @BeforeEach
    void hostAnEcho() {
        server.expectsServerErrors = true;
        mid = server.host("Echo", new SimsaModule() {
            @Override
            public void onMessage(Client from, Message message) {
                if (message.text().equals("throw")) {
                    throw new IllegalStateException("as asked");
                }
                from.send(message);
            }
        });
    }

    private String converse(String text) throws IOException {
        WirePeer peer = server.open("upc").send(text);
        peer.socket().setSoTimeout(20_000);
        if (!text.startsWith("GET")) {
            peer.socket().shutdownOutput();
        }
        return new String(peer.socket().getInputStream().readAllBytes(), UTF_8);
    }

    @ParameterizedTest
    @CsvSource({
        "failureNotice, false, a|b|bye|",
        "failureNotice, true, a|b|bye|",
        "farewell, false, a|failed|b|",
        "farewell, true, a|failed|b|",
        "onOpen, false, bye|",
        "onMessage, false, bye|"
    })
    void aFailedCallCostsABystanderNothing(String method, boolean returnsNull, String expected) throws IOException {
        server.ports.addGateway(new Faulty(method, returnsNull));
        WirePeer bystander = server.client("bystander", mid).sendMessage("1");

        assertThat(converse("a\0throw\0b\0").replace('\0', '|')).isEqualTo(expected);
        assertThat(List.of(bystander.sendMessage("2").readMessage(), bystander.readMessage()))
                .containsExactly("1", "2");
    }

    @ParameterizedTest
    @CsvSource({"onRequest, false", "pollResponse, false", "pollResponse, true"})
    void aFailedAnswerIsStatus500(String method, boolean returnsNull) throws IOException {
        server.ports.addGateway(new Faulty(method, returnsNull));
        assertThat(converse("GET / HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n"))
                .startsWith("HTTP/1.1 500");
    }

    @ParameterizedTest
    @ValueSource(strings = {"name", "port", "module"})
    void aGatewayThatCannotDescribeItselfIsListedAsAProblem(String method) {
        for (boolean returnsNull : List.of(false, true)) {
            Faulty gateway = new Faulty(method, returnsNull);
            server.ports.addGateway(gateway);
            assertThat(problems())
                    .singleElement()
                    .extracting(Listeners.Port::problem)
                    .asString()
                    .contains("Faulty");
            server.ports.removeGateway(gateway);
            assertThat(problems()).isEmpty();
        }
    }

    @Test
    void aTakenPortIsAProblemUntilItIsFree() throws IOException {
        try (ServerSocket other = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            server.set("upc.port=" + other.getLocalPort());
            server.ports.addGateway(new Faulty("", false));
            assertThat(problems()).singleElement().satisfies(port -> {
                assertThat(port.module()).isEqualTo("Echo");
                assertThat(port.problem()).contains("Cannot listen", "upc.port");
            });
        }
        await().until(() -> problems().isEmpty());
        assertThat(converse("a\0")).isEqualTo("a\0bye\0");
    }

    private List<Listeners.Port> problems() {
        return server.ports.ports().stream()
                .filter(port -> !port.problem().isEmpty())
                .toList();
    }

    private static final class Unreadable extends Error {
        private static final long serialVersionUID = 1L;

        @Override
        public String getMessage() {
            throw new Unreadable();
        }
    }

    /** One of its methods throws an error that cannot be read, or returns null. */
    private record Faulty(String method, boolean returnsNull) implements Gateway {
        private <T> T result(String called, T usual) {
            if (called.equals(method) && !returnsNull) {
                throw new Unreadable();
            }
            return called.equals(method) ? null : usual;
        }

        @Override
        public String name() {
            return result("name", "upc");
        }

        @Override
        public Setting<Integer> port() {
            return result("port", NetworkSettings.UPC_PORT);
        }

        @Override
        public String module() {
            return result("module", "Echo");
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
            session.join(result("onOpen", "tcp"));
        }

        @Override
        public void onMessage(GatewaySession session, byte[] message) {
            session.toModule(result("onMessage", message));
        }

        @Override
        public void onRequest(GatewayRequest request) {
            GatewaySession session = request.openPolling(result("onRequest", "poll"), Duration.ofSeconds(20))
                    .orElseThrow();
            session.toModule("a".getBytes(UTF_8));
            request.poll(session, "", 1);
        }

        @Override
        public WebResponse pollResponse(GatewaySession session, List<byte[]> messages) {
            return result("pollResponse", WebResponse.text(200, "polled"));
        }

        @Override
        public Optional<byte[]> failureNotice(GatewaySession session, String reason) {
            return result("failureNotice", Optional.of("failed".getBytes(UTF_8)));
        }

        @Override
        public Optional<byte[]> farewell(GatewaySession session, DisconnectReason reason, String sentence) {
            session.close(reason);
            return result("farewell", Optional.of("bye".getBytes(UTF_8)));
        }
    }
}
