package org.simsa.transport;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.simsa.harness.WirePeer;
import org.simsa.net.WebHandler;
import org.simsa.net.WebRequest;
import org.simsa.net.WebResponse;
import org.simsa.spi.DisconnectReason;

/** HTTP requests that are sent without waiting for the answers to those before them. */
class PipeliningTest extends ServerTest {

    @BeforeEach
    void serveNumbers() {
        server.ports.addHandler(new WebHandler() {
            @Override
            public String path() {
                return "/echo";
            }

            @Override
            public WebResponse handle(WebRequest request) {
                return WebResponse.text(200, "number " + request.query().get("n") + ";");
            }
        });
    }

    /** Some have a body, of a size that puts their ends anywhere in a read. */
    private static String requests(int count) {
        Random random = new Random(count);
        return IntStream.range(0, count)
                .mapToObj(number -> {
                    int size = random.nextInt(10) == 0 ? random.nextInt(20_000) : 0;
                    return "GET /echo?n=" + number + " HTTP/1.1\r\nContent-Length: " + size + "\r\n\r\n"
                            + "x".repeat(size);
                })
                .collect(Collectors.joining());
    }

    private String answersTo(String requests) throws IOException {
        WirePeer peer = server.open("http");
        CompletableFuture<Void> sending = inBackground(() -> {
            try {
                peer.send(requests.getBytes(ISO_8859_1)).socket().shutdownOutput();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
        String answers = new String(peer.socket().getInputStream().readAllBytes(), ISO_8859_1);
        sending.join();
        return answers;
    }

    private static void requireNumbers(String answers, int count) {
        List<Integer> numbers = Pattern.compile("number (\\d+);")
                .matcher(answers)
                .results()
                .map(match -> Integer.valueOf(match.group(1)))
                .toList();
        assertThat(numbers).isEqualTo(IntStream.range(0, count).boxed().toList());
    }

    @ParameterizedTest
    @ValueSource(ints = {17, 21, 3000})
    void allAreAnsweredInOrder(int count) throws IOException {
        requireNumbers(answersTo(requests(count)), count);
    }

    @Test
    void aBadOneIsRefusedInItsTurn() throws IOException {
        String answers = answersTo(requests(100) + "GET /echo HTTP/2.0\r\n\r\n" + requests(100));
        requireNumbers(answers, 100);
        assertThat(answers).endsWith("This server speaks HTTP/1.1.\n");
    }

    @Test
    void framesRightBehindAnUpgradeReachTheWebSocket() throws IOException {
        String emptyPong = "\u008a\u0080\0\0\0\0";
        String ping = "\u0089\u0084\0\0\0\0last";
        assertThat(answersTo("GET /simsa HTTP/1.1\r\nHost: x\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
                        + "Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\n\r\n"
                        + emptyPong.repeat(1000) + ping))
                .contains("\u008a\u0004last");
    }

    @Test
    void aPeerThatReadsNoAnswersIsPausedAndThenClosedAsStalled() throws IOException {
        server.set("flow.stall-time=1s", "flow.memory=4MiB");
        ByteBuffer requests =
                ByteBuffer.wrap("GET /none HTTP/1.1\r\n\r\n".repeat(50_000).getBytes(ISO_8859_1));
        try (SocketChannel peer =
                SocketChannel.open(new InetSocketAddress(InetAddress.getLoopbackAddress(), server.port("http")))) {
            peer.configureBlocking(false);
            await().atMost(Duration.ofMinutes(1))
                    .pollInterval(Duration.ofMillis(5))
                    .ignoreException(IOException.class)
                    .until(() -> server.disconnects(DisconnectReason.STALLED) == 1
                            || peer.write(requests.hasRemaining() ? requests : requests.rewind()) < 0);
        }
        assertThat(server.disconnects(DisconnectReason.OUT_OF_MEMORY)).isZero();
    }
}
