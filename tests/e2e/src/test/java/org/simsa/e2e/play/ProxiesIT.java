package org.simsa.e2e.play;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.simsa.e2e.ManualProxy;
import org.simsa.e2e.NodeScript;
import org.simsa.harness.ClassMember;
import org.simsa.harness.Manual;
import org.simsa.harness.PortOffsets;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.WirePeer;

/** The manual's configurations, in the real proxies. */
@Tag("external")
class ProxiesIT {
    private static ServerProcess server;

    @TempDir
    Path folder;

    @BeforeAll
    static void start() {
        server = ServerProcess.builder()
                .shortLived()
                .set("http.proxies", "127.0.0.1")
                .set("proxy.listeners", "client")
                .set("class.project-size", "12MiB")
                .start();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static WirePeer fromAnotherAddress(int port) throws IOException {
        return new WirePeer(new Socket(InetAddress.getLoopbackAddress(), port, InetAddress.getByName("127.0.0.7"), 0));
    }

    private ManualProxy start(String proxy, int web, int clients) throws IOException {
        return proxy.equals("nginx")
                ? ManualProxy.nginx(server, web, folder)
                : ManualProxy.haproxy(server, web, clients, folder);
    }

    @ParameterizedTest
    @ValueSource(strings = {"nginx", "haproxy"})
    void theLargestPushIsCarried(String proxy) throws Exception {
        String source = Manual.page("modules/games.md").example("java");
        int largest = 12 << 20;
        String json = "{\"binary\":{\"Race.java\":\"%s\",\"large.bin\":\"%s\"}}"
                .formatted(base64(source.getBytes(UTF_8)), base64(new byte[largest - source.length()]));
        String body = json + " ".repeat(2 * largest + 64 * 1024 - json.length());
        int web = PortOffsets.freePort();
        HttpRequest push = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + web + "/class/projects/race"))
                .version(HttpClient.Version.HTTP_1_1)
                .header(
                        "Authorization",
                        "Bearer " + ClassMember.add(server, proxy).get(0).token())
                .PUT(HttpRequest.BodyPublishers.ofString(body))
                .build();
        ManualProxy running = start(proxy, web, PortOffsets.freePort());
        try (running) {
            HttpResponse<String> answer = HttpClient.newHttpClient().send(push, HttpResponse.BodyHandlers.ofString());
            assertThat(answer.statusCode()).as(answer.body()).isEqualTo(200);
        }
        server.awaitOutput(proxy + ":Race");
    }

    private static String base64(byte[] bytes) {
        return Base64.getEncoder().encodeToString(bytes);
    }

    /** A push that long would hold up the build, so this reads the configurations that the other tests run. */
    @Test
    void theProxiesWaitAsLongAsSimsaPushDoes() throws IOException {
        Manual page = Manual.page("server/proxies.md");
        assertThat(page.example("nginx")).contains("proxy_read_timeout 12m;");
        assertThat(page.example("haproxy")).contains("timeout server 12m");
    }

    @ParameterizedTest
    @ValueSource(strings = {"nginx", "haproxy"})
    void allWorksAtTheRootAndUnderAPrefix(String proxy) throws IOException {
        int web = PortOffsets.freePort();
        int clients = PortOffsets.freePort();
        ManualProxy running = start(proxy, web, clients);
        try (running) {
            for (String prefix : List.of("", "/simsa")) {
                ProcessBuilder script = NodeScript.command(server, "pages/proxied.mjs");
                script.environment().put("SIMSA_SITE", "http://class.localhost:" + web + prefix);
                Simsa.run(script, "").outOrFail();
            }
            try (WirePeer visitor = fromAnotherAddress(web)) {
                visitor.send("GET /simsa HTTP/1.1\r\nHost: x\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
                        + "X-Real-IP: 192.0.2.1\r\nX-Forwarded-For: 192.0.2.1\r\nSec-WebSocket-Version: 13\r\n"
                        + "Sec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\n\r\n");
                assertThat(visitor.read()).contains("101");
            }
            server.awaitOutput("from 127.0.0.7 on the http port");
            assertThat(server.output()).doesNotContain("192.0.2.1");
            if (proxy.equals("haproxy")) {
                fromAnotherAddress(clients).connect("far", 1).close();
                server.awaitOutput("(far) from 127.0.0.7");
            }
        }
    }
}
