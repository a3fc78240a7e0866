package org.simsa.e2e.play;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.simsa.e2e.NodeScript;
import org.simsa.harness.Manual;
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

    private static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0)) {
            return socket.getLocalPort();
        }
    }

    private Process launch(String proxy, int web, int clients) throws IOException {
        String text = Manual.page("server/proxies.md")
                .example(proxy)
                .replaceAll("(listen |bind :)80\\b", "$1@" + web)
                .replace("bind :2345", "bind :@" + clients)
                .replaceAll(":?@", "127.0.0.1:");
        for (int port : List.of(ServerProcess.HTTP_PORT, ServerProcess.CLIENT_PORT, 4500)) {
            text = text.replaceAll(
                    "(proxy_pass http://|server simsa )127.0.0.1:" + port + "\\b", "$1127.0.0.1:" + server.port(port));
        }
        if (proxy.equals("nginx")) {
            String scratch = Stream.of("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
                    .map(kind -> kind + "_temp_path " + kind + ";")
                    .collect(Collectors.joining());
            text = "daemon off; master_process off; pid pid; events {} http { access_log off; " + scratch + text + "}";
        }
        String file = Files.writeString(folder.resolve("conf"), text).toString();
        List<String> command = proxy.equals("nginx")
                ? List.of("/usr/sbin/nginx", "-e", "stderr", "-p", folder.toString(), "-c", file)
                : List.of("/usr/sbin/haproxy", "-f", file);
        return new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
    }

    private static WirePeer fromAnotherAddress(int port) throws IOException {
        return new WirePeer(new Socket(InetAddress.getLoopbackAddress(), port, InetAddress.getByName("127.0.0.7"), 0));
    }

    @ParameterizedTest
    @ValueSource(strings = {"nginx", "haproxy"})
    void allWorksAtTheRootAndUnderAPrefix(String proxy) throws IOException {
        int web = freePort();
        int clients = freePort();
        Process process = launch(proxy, web, clients);
        try {
            await().ignoreExceptions().untilAsserted(() -> WirePeer.open(web).close());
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
        } finally {
            process.destroy();
        }
    }
}
