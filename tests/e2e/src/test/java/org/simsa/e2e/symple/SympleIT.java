package org.simsa.e2e.symple;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.e2e.NodeScript;
import org.simsa.harness.Manual;
import org.simsa.harness.PortOffsets;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.TestCertificate;
import org.simsa.harness.TestCluster;
import org.simsa.harness.WirePeer;

/** The real client libraries and Chromium. The steps and their assertions are in {@code src/test/js/symple}. */
@Tag("external")
class SympleIT {
    private static final int PORT = 4500;

    private static ServerProcess server;

    @BeforeAll
    static void start() {
        server = ServerProcess.builder().shortLived().start();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void peersOnEveryTransportTalkAndGroupsStayPrivate() {
        NodeScript.run(server, "symple/scenario.mjs");
    }

    @Test
    void appsForTheOriginalServerWork() {
        NodeScript.run(server, "symple/original.mjs");
    }

    @Test
    void engineIoKeepsItsErrorsAndClocks() {
        Map<String, String> hasty = Map.of("ping-interval", "1s", "ping-timeout", "5s", "sign-on-time", "5s");
        configure(hasty.keySet().stream().map(key -> "set module.Symple." + key + " " + hasty.get(key)));
        try {
            NodeScript.run(server, "symple/engine.mjs");
        } finally {
            configure(hasty.keySet().stream().map(key -> "reset module.Symple." + key));
        }
    }

    private static void configure(Stream<String> changes) {
        String script = changes.map(change -> "config " + change + "\n").collect(Collectors.joining());
        Simsa.run(server.adminCommand(), script).outOrFail();
    }

    @Test
    void peersSurviveAPlannedMoveAndAreClosedAfterACrash() {
        try (TestCluster cluster =
                new TestCluster(3, node -> node.shortLived().set("module.Symple.sign-on", "token"))) {
            List<ServerProcess> nodes = cluster.nodes();
            String firstHome = nodes.get(0).home().toString();
            NodeScript.run(
                    nodes.get(2),
                    "symple/cluster.mjs",
                    firstHome,
                    "" + nodes.get(1).pid());
        }
    }

    @Test
    void thePageRunsWholeExchanges() throws IOException {
        Files.writeString(
                server.home().resolve("deploy/Topic.java"),
                Manual.page("protocols/symple.md").example("java"));
        server.awaitOutput("Module Topic is up");
        NodeScript.run(server, "symple/page.mjs");
        // A browser that ends without closing its socket leaves a session to resume, which keeps the name.
        server.admin("kick", "Ann");
    }

    @Test
    void theManualsClientWorks() throws IOException {
        String script = Manual.page("protocols/symple.md").example("js").replace(":" + PORT, ":" + server.port(PORT));
        assertThat(Simsa.run(NodeScript.command(server, "--input-type=module"), script)
                        .outOrFail())
                .isEqualTo("200 HELLO\n");
    }

    @Test
    void aModuleThatThrowsIsStatus500() throws IOException {
        Files.writeString(server.home().resolve("deploy/Broken.java"), """
                import org.simsa.api.*;

                @ModuleInfo(name = "Broken")
                public class Broken implements SimsaModule {
                  public void onMessage(Client from, Message message) {
                    throw new IllegalStateException("oops");
                  }
                }""");
        server.awaitOutput("Module Broken is up");
        try (WirePeer bob = server.client("bob", "Symple")) {
            bob.sendMessage("{\"type\":\"auth\",\"user\":\"bob\"}").readMessage();
            bob.sendMessage("{\"type\":\"command\",\"to\":\"Broken\"}");
            assertThat(bob.readMessage()).contains("\"status\":500");
        }
    }

    @Test
    void aCommandReachesAnAlien() {
        try (WirePeer alien = server.alien("Oracle", "SERVICE");
                WirePeer ann = server.client("ann", "Symple")) {
            ann.sendMessage("{\"type\":\"auth\",\"user\":\"ann\"}").readMessage();
            ann.sendMessage("{\"type\":\"command\",\"to\":\"Oracle\",\"data\":\"why?\"}");
            String packet = alien.read();
            assertThat(WirePeer.field(packet, "_MSG")).isEqualTo("why?");
            alien.send("<_PKT><TO>" + WirePeer.field(packet, "FROM") + "</TO><_MSG>because</_MSG></_PKT>");
            assertThat(ann.readMessage()).contains("\"status\":200", "\"data\":\"because\"");
            ann.sendMessage("{\"type\":\"command\",\"to\":\"Oracle\",\"data\":\"and?\"}");
            alien.read();
            alien.send(WirePeer.QUIT);
            assertThat(ann.readMessage()).contains("\"status\":500");
        }
    }

    @Test
    void tokensComeFromTheConsoleAndFromRedis(@TempDir Path folder) throws Exception {
        int redisPort = PortOffsets.freePort();
        Process redis = new ProcessBuilder(
                        "redis-server", "--bind", "127.0.0.1", "--port", "" + redisPort, "--requirepass", "sesame")
                .directory(folder.toFile())
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
        Path home = Files.createDirectories(folder.resolve("home/etc")).getParent();
        TestCertificate.make(folder.resolve("store"), "EC").install(home);
        try (ServerProcess guarded = ServerProcess.builder()
                .shortLived()
                .home(home)
                .set("tls.listeners", "symple")
                .set("http.proxies", "127.0.0.1")
                .set("module.Symple.sign-on", "token")
                .set("module.Symple.redis", "redis://127.0.0.1:" + redisPort + "/2")
                .set("module.Symple.redis-password", "sesame")
                .start()) {
            Path traced = folder.resolve("trace");
            Process trace = guarded.adminCommand("trace", "Symple")
                    .redirectErrorStream(true)
                    .redirectOutput(traced.toFile())
                    .start();
            try {
                await().atMost(Duration.ofSeconds(30)).until(() -> Files.size(traced) > 0);
                ProcessBuilder script = NodeScript.command(guarded, "symple/tokens.mjs", "" + redisPort, "sesame");
                script.environment().put("SYMPLE_SCHEME", "https");
                String issued = Simsa.run(script, "").outOrFail().strip();
                assertThat(Files.readString(traced)).contains("announce").doesNotContain(issued, "hush");
                assertThat(guarded.output() + Files.readString(home.resolve("log/simsa.log")))
                        .contains("cannot be looked up in Redis")
                        .doesNotContain(issued, "hush", "sesame");
            } finally {
                trace.destroy();
            }
        } finally {
            redis.destroyForcibly();
        }
    }
}
