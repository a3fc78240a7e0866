package org.simsa.transport;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.simsa.harness.WirePeer;
import org.simsa.net.WebHandler;
import org.simsa.net.WebRequest;
import org.simsa.net.WebResponse;
import org.simsa.spi.DisconnectReason;

/** Neither other pages nor other connections can keep a health check from its answer. */
class MonitoringAccessTest extends ServerTest {
    private static final String OK = "HTTP/1.1 200 OK";

    @BeforeEach
    void addHealth() {
        server.ports.addHandler(new Page("/health", () -> WebResponse.text(200, "ok")));
    }

    private WirePeer get(String path) {
        return server.open("http").send("GET " + path + " HTTP/1.1\r\nHost: x\r\n\r\n");
    }

    @Test
    void aFullServerAnswersHealthChecksAndNothingElse() throws IOException {
        server.ports.addHandler(new Page("/", () -> WebResponse.text(200, "page")));
        server.set("limit.connections=1");
        server.alien("A", "");
        for (int i = 0; i < 100; i++) {
            server.open("http");
        }
        for (int i = 0; i < 20; i++) {
            assertThat(get("/health?try=" + i).read()).isEqualTo(OK);
        }
        assertThat(new String(get("/").socket().getInputStream().readAllBytes(), UTF_8))
                .contains("503", "limit.connections");
    }

    @Test
    void aHangingPageHoldsUpOnlyItself() {
        CompletableFuture<WebResponse> release = new CompletableFuture<>();
        AtomicInteger hanging = new AtomicInteger();
        server.ports.addHandler(new Page("/hang", () -> {
            hanging.incrementAndGet();
            return release.join();
        }));
        WirePeer first = get("/hang");
        for (int i = 0; i < 20; i++) {
            get("/hang");
        }
        await().until(() -> hanging.get() >= 2);
        assertThat(get("/health").read()).isEqualTo(OK);
        release.complete(WebResponse.text(200, "at last"));
        assertThat(first.read()).isEqualTo(OK);
    }

    @Test
    void aBrokenPageIsStatus500AndLeavesTheOthers() {
        server.ports.addHandler(new Page(null, () -> WebResponse.text(200, "never")));
        server.ports.addHandler(new Page("/null", () -> null));
        server.ports.addHandler(new Page("/no-body", () -> new WebResponse(200, "text/plain", null, Map.of())));
        server.ports.addHandler(new Page("/status", () -> WebResponse.text(-1, "")));
        for (String path : new String[] {"/null", "/no-body", "/status"}) {
            assertThat(get(path).read()).as(path).startsWith("HTTP/1.1 500");
        }
        assertThat(get("/health").read()).isEqualTo(OK);
    }

    @Test
    void unfinishedHeadsCountAgainstTheMemoryBudget() {
        server.set("flow.memory=2MiB");
        for (int i = 0; i < 20; i++) {
            server.open("http").send("GET / HTTP/1.1\r\n" + "a:b\r\n".repeat(1500));
        }
        await().until(() -> server.disconnects(DisconnectReason.OUT_OF_MEMORY) >= 10);
        assertThat(get("/health").read()).isEqualTo(OK);
    }

    private record Page(String path, Supplier<WebResponse> answer) implements WebHandler {
        @Override
        public WebResponse handle(WebRequest request) {
            return answer.get();
        }
    }
}
