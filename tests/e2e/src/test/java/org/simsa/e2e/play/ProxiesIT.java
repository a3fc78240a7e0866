package org.simsa.e2e.play;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.simsa.e2e.ManualProxy;
import org.simsa.e2e.NodeScript;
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
                .start();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static WirePeer fromAnotherAddress(int port) throws IOException {
        return new WirePeer(new Socket(InetAddress.getLoopbackAddress(), port, InetAddress.getByName("127.0.0.7"), 0));
    }

    @ParameterizedTest
    @ValueSource(strings = {"nginx", "haproxy"})
    void allWorksAtTheRootAndUnderAPrefix(String proxy) throws IOException {
        int web = PortOffsets.freePort();
        int clients = PortOffsets.freePort();
        ManualProxy running = proxy.equals("nginx")
                ? ManualProxy.nginx(server, web, folder)
                : ManualProxy.haproxy(server, web, clients, folder);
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
