package org.simsa.transport;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.simsa.harness.WirePeer;
import org.simsa.net.WebRequest;
import org.simsa.net.WebResponse;
import org.simsa.net.admin.ApiHandler;
import org.simsa.spi.DisconnectReason;

/** A request to an API gets an answer, whatever keeps it from being served. */
class ApiAnswersTest extends ServerTest {
    private static final int LARGEST = 2_000_000;
    private static final String EXPECT = "Expect: 100-continue\r\n";

    /** Until a test completes this, the handler answers nothing. */
    private final CompletableFuture<WebResponse> answer = new CompletableFuture<>();

    private final AtomicInteger handled = new AtomicInteger();

    @BeforeEach
    void serve() {
        server.set("flow.memory=4MiB");
        server.ports.addApi(new ApiHandler() {
            @Override
            public boolean covers(String path) {
                return path.equals("/api");
            }

            @Override
            public BodyLimit bodyLimit(String method, String path, String authorization) {
                return new BodyLimit(LARGEST, WebResponse.text(413, "too large"), true, 0);
            }

            @Override
            public CompletionStage<WebResponse> handle(WebRequest request, byte[] body) {
                handled.incrementAndGet();
                return answer;
            }
        });
    }

    private static String head(int length, String moreHeaders) {
        return "PUT /api HTTP/1.1\r\nContent-Length: " + length + "\r\n" + moreHeaders + "\r\n";
    }

    private WirePeer begin(int length, String moreHeaders) {
        return server.open("http").send(head(length, "Connection: close\r\n" + moreHeaders));
    }

    private WirePeer put(int length) {
        return begin(length, "").send(new byte[length]);
    }

    private static String rest(WirePeer peer) throws IOException {
        return new String(peer.socket().getInputStream().readAllBytes(), ISO_8859_1);
    }

    private static void expectContinue(WirePeer peer) throws IOException {
        assertThat(new String(peer.socket().getInputStream().readNBytes(25), ISO_8859_1))
                .startsWith("HTTP/1.1 100");
    }

    private void awaitHandled(int count) {
        await().until(() -> handled.get() == count);
    }

    private void letTheHandlerAnswer() {
        answer.complete(WebResponse.text(200, "done"));
    }

    @Test
    void smallBodiesTakeTurnsToo() throws IOException {
        List<WirePeer> peers = new ArrayList<>();
        for (int i = 0; i < 40; i++) {
            peers.add(put(30_000));
        }
        // An eighth of the memory holds 17 of them.
        await().during(Duration.ofMillis(500)).until(() -> handled.get() == 17);
        letTheHandlerAnswer();
        for (WirePeer peer : peers) {
            assertThat(rest(peer)).startsWith("HTTP/1.1 200");
        }
    }

    @Test
    void aSmallBodyDoesNotWaitForLargeOnes() {
        put(1_000_000);
        awaitHandled(1);
        begin(1_000_000, "");
        put(30_000);
        awaitHandled(2);
    }

    @Test
    void aBodyThatIsAnnouncedAsTooLargeIsNotAskedFor() throws IOException {
        assertThat(rest(begin(LARGEST + 1, EXPECT))).startsWith("HTTP/1.1 413");
    }

    @Test
    void aRefusedPeerMayFinishSendingBeforeItReads() throws IOException {
        WirePeer peer = begin(10 * LARGEST, "").send(new byte[LARGEST + 1]);
        await().during(Duration.ofSeconds(4)).untilAsserted(() -> peer.send(new byte[1000]));
        assertThat(rest(peer)).startsWith("HTTP/1.1 413");
    }

    @Test
    void aPipelinedRequestIsAskedForItsBodyInItsTurn() throws IOException {
        letTheHandlerAnswer();
        WirePeer peer = server.open("http").send(head(0, "") + head(1, EXPECT + "Connection: close\r\n"));
        StringBuilder read = new StringBuilder();
        while (!read.toString().endsWith("100 Continue\r\n\r\n")) {
            read.append((char) peer.socket().getInputStream().readNBytes(1)[0]);
        }
        assertThat(rest(peer.send("x"))).startsWith("HTTP/1.1 200");
    }

    @Test
    void aLateBodyTimesOutAndOneThatIsKeptWaitingDoesNot() throws IOException {
        put(1_000_000);
        awaitHandled(1);
        WirePeer waiting = begin(1_000_000, EXPECT);
        server.set("limit.connect-time=1s");
        assertThat(rest(begin(100, ""))).startsWith("HTTP/1.1 408").contains("limit.connect-time");
        server.set("limit.connect-time=1m");
        letTheHandlerAnswer();
        expectContinue(waiting);
        assertThat(rest(waiting.send(new byte[1_000_000]))).startsWith("HTTP/1.1 200");
    }

    @Test
    void aBodyThatIsCutShortIsRefused() throws IOException {
        WirePeer peer = begin(100, "").send("{");
        peer.socket().shutdownOutput();
        assertThat(rest(peer)).startsWith("HTTP/1.1 400");
    }

    @Test
    void thoseThatAreClosedForTheirMemoryLearnWhy() throws IOException {
        WirePeer beingHandled = put(600_000);
        awaitHandled(1);
        WirePeer sending = begin(700_000, "").send(new byte[600_000]);
        await().until(() -> server.ports.bufferedBytes() > 1_200_000);
        server.set("flow.memory=512KiB");
        await().until(() -> server.disconnects(DisconnectReason.OUT_OF_MEMORY) == 2);
        for (int i = 0; i < 100; i++) {
            sending.send(new byte[1000]);
        }
        for (WirePeer peer : List.of(beingHandled, sending)) {
            assertThat(rest(peer)).startsWith("HTTP/1.1 503").contains("Retry-After", "flow.memory");
        }
    }

    @Test
    void requestsUnderWayAreAnsweredWhenTheServerStops() throws IOException {
        WirePeer beingHandled = put(1_000_000);
        awaitHandled(1);
        WirePeer waiting = begin(1_000_000, "");
        WirePeer sending = begin(100, EXPECT);
        expectContinue(sending);
        CompletableFuture<Void> stopping = inBackground(server.ports::close);
        for (WirePeer peer : List.of(beingHandled, waiting, sending)) {
            assertThat(rest(peer)).startsWith("HTTP/1.1 503").contains("Retry-After", "stopping");
            peer.close();
        }
        stopping.join();
    }

    /** The server closes them as it stops, and OSGi does so again. */
    @Test
    void portsWithSocketThreadsMayBeClosedTwice() throws Exception {
        restartWith("transport.threads=2");
        server.ports.close();
        assertThatCode(server.ports::close).doesNotThrowAnyException();
    }
}
