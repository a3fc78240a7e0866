package org.simsa.e2e.play;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.simsa.e2e.NodeScript;
import org.simsa.harness.CuttingRelay;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.TestCluster;
import org.simsa.harness.Transcript;
import org.simsa.harness.WirePeer;

/** The project's own clients, over links that break. */
class ResumingClientsIT {
    private static final String MIRROR = """
            import org.simsa.api.*;
            @ModuleInfo(name = "Laptop", type = "TEST")
            public class Laptop implements SimsaModule {
              public void onMessage(Client from, Message message) { from.send(message); }
              public void onAway(Client client) { client.send("away"); }
              public void onBack(Client client) { client.send("back"); }
            }
            """;

    private static ServerProcess server;

    private final List<AutoCloseable> opened = new ArrayList<>();

    @BeforeAll
    static void start() {
        server = ServerProcess.builder()
                .shortLived()
                .set("limit.silence-time", "6s")
                .start();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @AfterEach
    void closeAll() throws Exception {
        for (AutoCloseable each : opened) {
            each.close();
        }
    }

    private CuttingRelay relay(int port) throws IOException {
        CuttingRelay relay = new CuttingRelay(server.port(port), port);
        opened.add(relay);
        return relay;
    }

    private Process start(ProcessBuilder command) throws IOException {
        Process process = command.redirectErrorStream(true).start();
        opened.add(0, () -> process.toHandle().destroy());
        return process;
    }

    private static ProcessBuilder simsa(String... words) {
        ProcessBuilder builder = Simsa.command(Simsa.distribution(), List.of(words));
        builder.environment().put("JAVA_OPTS", "-XX:TieredStopAtLevel=1");
        return builder;
    }

    private static void beginCutting(CuttingRelay... relays) {
        for (CuttingRelay relay : relays) {
            relay.cutWithin(3000);
            relay.reset();
        }
    }

    private static void requireSuccess(Process process, Transcript output) throws Exception {
        assertThat(process.onExit().get(2, TimeUnit.MINUTES).exitValue())
                .as(output::whole)
                .isZero();
    }

    @Test
    void chatAndRunLoseNothingAndRunOutlastsARestart(@TempDir Path folder) throws Exception {
        CuttingRelay clients = relay(ServerProcess.CLIENT_PORT);
        CuttingRelay modules = relay(ServerProcess.MODULE_PORT);
        Path source = Files.writeString(folder.resolve("Laptop.java"), MIRROR);
        Process runner = start(simsa("run", source.toString(), "--port", "" + modules.port()));
        new Transcript(runner.getInputStream()).await("Laptop is module");
        Process chat = start(simsa("chat", "--module", "Laptop", "--port", "" + clients.port()));
        Transcript screen = new Transcript(chat.getInputStream());
        List<String> lines = IntStream.range(0, 2000)
                .mapToObj(number -> "line " + number + ".")
                .toList();

        try (PrintStream typed = new PrintStream(chat.getOutputStream(), true, UTF_8)) {
            typed.println("first");
            screen.await("first");
            beginCutting(clients, modules);
            lines.forEach(typed::println);
            screen.await("line 1999.");
        }

        requireSuccess(chat, screen);
        assertThat(screen.whole().lines().filter(line -> line.startsWith("line")))
                .isEqualTo(lines);
        assertThat(screen.whole()).contains("away", "back");
        assertThat(List.of(clients.cuts(), modules.cuts())).allMatch(cuts -> cuts > 10);

        modules.cutWithin(0);
        server.restart();
        await().atMost(Duration.ofMinutes(1))
                .ignoreExceptions()
                .until(() -> WirePeer.midOf(server.port(ServerProcess.CLIENT_PORT), "Laptop") > 0);
        try (WirePeer client = server.client("later", "Laptop")) {
            assertThat(client.sendMessage("again").readMessage()).isEqualTo("again");
        }
        server.admin("kill", "Laptop").outOrFail();
        assertThat(runner.onExit().get(1, TimeUnit.MINUTES).exitValue()).isOne();
    }

    @Tag("external")
    @ParameterizedTest
    @ValueSource(strings = {"tcp", "websocket", "python"})
    void theLibrariesLoseNothing(String kind) throws Exception {
        CuttingRelay clients = relay(kind.equals("websocket") ? ServerProcess.HTTP_PORT : ServerProcess.CLIENT_PORT);
        CuttingRelay modules = relay(ServerProcess.MODULE_PORT);
        String address = (kind.equals("tcp") ? "127.0.0.1:%d" : "ws://127.0.0.1:%d/simsa").formatted(clients.port());
        ProcessBuilder command = kind.equals("python")
                ? new ProcessBuilder(
                        "python3", "-B", "src/test/python/resume.py", "" + clients.port(), "" + modules.port(), "5000")
                : NodeScript.command(server, "resume.mjs", address, "127.0.0.1:" + modules.port(), "5000");
        command.environment().put("PYTHONPATH", "../../sdk/python");
        Process script = start(command);
        Transcript output = new Transcript(script.getInputStream());
        output.await("connected");

        beginCutting(clients, modules);
        script.getOutputStream().close();

        requireSuccess(script, output);
        assertThat(List.of(clients.cuts(), modules.cuts())).allMatch(cuts -> cuts > 50);
        await().until(() -> server.openClientPort()
                        .send("<WHEREIS>TEST</WHEREIS>")
                        .readToEnd()
                        .size()
                == 1);
    }

    @Test
    @Tag("external")
    void aPageSaysThatItIsReconnectingAndQueues() throws Exception {
        CuttingRelay relay = relay(ServerProcess.HTTP_PORT);
        ProcessBuilder command = NodeScript.command(server, "pages/resume.mjs");
        command.environment().put("SIMSA_HTTP_PORT", "" + relay.port());
        Process script = start(command);
        Transcript output = new Transcript(script.getInputStream());
        output.await("connected");

        relay.setRefusing(true);
        relay.silence();
        output.await("waiting");
        relay.setRefusing(false);

        requireSuccess(script, output);
    }

    @Test
    @Tag("external")
    void aClientResumesOnItsNodeWhileItsModuleRunsOnAnother() {
        try (TestCluster cluster = new TestCluster(2, ServerProcess.Builder::shortLived);
                WirePeer module = WirePeer.open(cluster.nodes().get(0).port(ServerProcess.MODULE_PORT))
                        .register("Far", "T", "<ABSENCES>1</ABSENCES>")) {
            ServerProcess node = cluster.nodes().get(1);
            String token;
            try (WirePeer first = node.openClientPort()) {
                first.send("<CONNECT><NAME>ann</NAME><MID>" + module.id() + "</MID><RESUME>1</RESUME></CONNECT>");
                token = WirePeer.field(first.read(), "TOKEN");
            }
            assertThat(module.read()).startsWith("<AWAY>");
            module.send("<_PKT><TO>0</TO><_MSG>missed</_MSG></_PKT>");

            try (WirePeer second = node.openClientPort()) {
                second.send("<RECONNECT><TOKEN>" + token + "</TOKEN><RECEIVED>0</RECEIVED></RECONNECT>");
                assertThat(second.read()).startsWith("<RESUMED>");
                assertThat(second.readMessage()).isEqualTo("missed");
                assertThat(module.read()).startsWith("<BACK>");
            }
            assertThat(node.output()).doesNotContain(token);
        }
    }

    @ParameterizedTest
    @CsvSource({"javascript/simsa.mjs, javascript/simsa.mjs", "python/simsa/__init__.py, python/simsa.py"})
    void theFilesToCopyAreTheLibraries(String library, String copy) throws IOException {
        Path source = Path.of("../../sdk", library);
        Path target = Path.of("../../examples", copy);
        if (System.getProperty("simsa.docs.update") != null) {
            Files.copy(source, target, StandardCopyOption.REPLACE_EXISTING);
        }
        assertThat(target).as("-Dsimsa.docs.update rewrites it").hasSameTextualContentAs(source);
    }
}
