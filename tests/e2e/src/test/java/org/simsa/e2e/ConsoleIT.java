package org.simsa.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.simsa.harness.CommandResult;
import org.simsa.harness.Manual;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.Transcript;
import org.simsa.harness.WirePeer;

/** The commands, the settings and the monitoring pages of one running server. */
class ConsoleIT {
    private static ServerProcess server;
    private RawConsole console;

    @BeforeAll
    static void start() {
        server = ServerProcess.builder().environment("LC_ALL", "C").start();
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @BeforeEach
    void openConsole() throws IOException {
        console = RawConsole.admitted(server);
    }

    @AfterEach
    void closeConsole() throws IOException {
        console.close();
    }

    @Test
    void listsModulesAndClients() throws IOException {
        try (WirePeer alien = server.alien("Weather", "INFO");
                WirePeer client = server.client("Zoë", "Weather")) {
            assertThat(console.run("modules"))
                    .containsPattern("1 +SmartChat +CHAT +hosted +1\\.\\d+\\.\\d+ +running")
                    .containsPattern(alien.id() + " +Weather +INFO +alien +- +running +1");
            assertThat(console.run("simsa:clients weather")).hasLineCount(2).containsPattern(client.id() + " +Zoë");
            assertThat(console.run("clients | grep Weather")).hasLineCount(1).contains("Zoë");
            assertThat(console.run("whois " + client.id() + " --json"))
                    .contains("{\"id\":" + client.id() + ",\"name\":\"Zo\\u00EB\"");
            assertThat(console.run("whereis info,chat"))
                    .contains("Weather", "SmartChat")
                    .doesNotContain("EchoUpper");
            assertThat(console.run("status --json"))
                    .contains("\"clientPort\":" + server.port(ServerProcess.CLIENT_PORT));
            assertThat(console.run(":complete kill")).contains("Weather\n");

            console.run("kill " + alien.id());
            client.expectQuit();
            alien.expectQuit();
        }
    }

    @Test
    void killsLoadsReloadsAndKicks() throws IOException {
        try (WirePeer before = server.client("Before", "SmartChat")) {
            console.run("kill smartchat");
            before.expectQuit();
        }
        assertThat(console.run("diag")).contains("SmartChat");
        assertThat(console.run("load Modules.SmartChat")).isEqualTo("Module loaded: Modules.SmartChat\n");
        try (WirePeer ada = server.openClientPort().connect("Ada", 1);
                WirePeer bob = server.openClientPort().connect("Bob", 1)) {
            console.run("reload 1");
            ada.sendMessage("Hello");
            assertThat(bob.readMessage()).contains("Ada: Hello");
            console.run("kick " + bob.id());
            bob.expectQuit();
        }
        assertThat(console.run("log 100"))
                .contains("killed SmartChat", "loaded SmartChat", "reloaded SmartChat", "kicked Bob");
    }

    @Test
    void wordsArriveAsTextAndOneWordIsAGogoLine() throws IOException {
        try (WirePeer client = server.client("Listener", "SmartChat")) {
            server.admin("broadcast", "SmartChat", "a; b $x > c", "007").outOrFail();
            assertThat(client.readMessage()).isEqualTo("a; b $x > c 007");
            console.run("broadcast SmartChat room 007 at 1.50?");
            assertThat(client.readMessage()).isEqualTo("room 007 at 1.50?");
            console.fail("broadcast SmartChat '</_MSG><_MSG>forged'");
        }
        assertThat(server.admin("lb | grep simsa").outOrFail())
                .contains("Active")
                .doesNotContain("Felix");
        assertThat(console.run("scr:list")).contains("org.simsa.shell.port.ConsolePort");
        assertThat(console.run("inspect cap service 0")).contains("simsa.role");
    }

    @Test
    void aFailureIsASentenceAndAnExitCode() throws IOException {
        assertThat(server.admin("kick", "99999"))
                .isEqualTo(new CommandResult(
                        1, "", "There is no client '99999'. 'clients' lists them." + System.lineSeparator()));
        assertThat(console.fail("kill")).contains("Usage: kill MODULE");
        assertThat(console.fail("dance")).contains("There is no command 'dance'");
        assertThat(console.fail("clients Nowhere | grep a"))
                .contains("There is no module 'Nowhere'")
                .doesNotContain("Exception");
        assertThat(console.fail("broadcast SmartChat it's")).contains("quotes");

        CommandResult script = Simsa.run(server.adminCommand(), "whereis ECHO\ndance\nwhereis CHAT\n");
        assertThat(script.exitCode()).isOne();
        assertThat(script.out()).contains("EchoUpper").doesNotContain("SmartChat");
    }

    @Test
    void aRunawayGogoLineCanBeCancelled() throws IOException {
        for (int round = 0; round < 50; round++) {
            console.send("while { true } { echo again }").readThrough("again");
            assertThat(console.send(":cancel").readThrough(":done")).endsWith(":err Cancelled.\n:done 1\n");
            assertThat(console.run("echo next")).isEqualTo("next\n");
        }
    }

    @Test
    void aGogoLineEndsWhenItsConsoleHasGone() throws IOException {
        try (RawConsole leaver = RawConsole.admitted(server)) {
            leaver.send("while { true } { echo again }").readThrough("again");
        }
        Idleness.awaitIdle(server);
    }

    @Test
    void tracesUntilEnterWithSecretsHidden() throws IOException {
        Process trace = server.adminCommand("trace", "EchoUpper")
                .redirectErrorStream(true)
                .start();
        Transcript output = new Transcript(trace.getInputStream());
        output.await("Press Enter");
        try (WirePeer client = server.client("Traced", "EchoUpper")) {
            client.sendMessage("\u001b[2J<password>hunter2</password>").readMessage();
            output.await("out <_PKT>");
            trace.getOutputStream().write('\n');
            trace.getOutputStream().flush();

            assertThat(trace.onExit()).succeedsWithin(Duration.ofSeconds(30)).returns(0, Process::exitValue);
            assertThat(output.whole())
                    .contains(
                            "<NAME>Traced</NAME>",
                            "in  <_PKT><FROM>" + client.id()
                                    + "</FROM><_MSG>\\u001b[2J<password>***</password></_MSG></_PKT>")
                    .doesNotContainIgnoringCase("hunter2");
        }
    }

    @Test
    void loadsAFileFromTheOperatorsFolderAndExplainsOneThatFails(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("Shout.java"), """
                import org.simsa.api.*;
                @ModuleInfo(name = "Shout", type = "LOUD")
                public class Shout implements SimsaModule {
                  public void onMessage(Client from, Message message) { from.send(message.text() + "!"); }
                }
                """);
        assertThat(Simsa.run(server.adminCommand("load", "Shout.java").directory(folder.toFile()), "")
                        .outOrFail())
                .contains("Module loaded: Shout");

        assertThat(console.fail("load " + Files.writeString(folder.resolve("page.jar"), "<html>")))
                .contains("page.jar");
        assertThat(console.run("diag")).contains("page.jar").doesNotContain("Shout");
    }

    @Test
    void aSecretComesFromStandardInputAndReachesNoLog() throws IOException {
        Simsa.run(server.adminCommand("config", "set", "module.secret"), "open sesame\n")
                .outOrFail();
        try (WirePeer alien = WirePeer.open(server.port(ServerProcess.MODULE_PORT))) {
            assertThat(alien.register("Keeper", "TEST", "<SECRET>open sesame</SECRET>")
                            .id())
                    .isPositive();
            assertThat(server.home().resolve("etc/simsa.conf")).content().contains("module.secret = open sesame");
            console.run("echo (config set module.secret sesame2)");
            assertThat(console.run("config") + console.run("log 1000")).doesNotContain("sesame");
        } finally {
            console.run("config reset module.secret");
        }
    }

    @Test
    void aSavedFileAppliesLiveAndItsMistakesAreLogged() throws IOException {
        Path file = server.home().resolve("etc/simsa.conf");
        byte[] original = Files.readAllBytes(file);
        console.send("log follow").readThrough(":follow");
        Files.writeString(
                file, "limit.payload = 100B \r\nlimit.paylod = 1\r\nlimit.ids = many\r\n", StandardCharsets.UTF_16);

        assertThat(console.readThrough("limit.payload is now"))
                .contains("The nearest is limit.payload", "etc/simsa.conf line 3: limit.ids");
        await().untilAsserted(() -> {
            try (WirePeer client = server.client("Big" + System.nanoTime(), "EchoUpper")) {
                assertThat(client.sendMessage("x".repeat(101)).read()).startsWith("<ERROR>");
            }
        });
        Files.write(file, original);
        console.readThrough("limit.payload is now");
        console.run("");
    }

    @Test
    void aSettingIsInForceWhenTheConsoleSaysSo() throws IOException {
        try (WirePeer client = server.client("Prompt", "EchoUpper")) {
            for (int round = 0; round < 20; round++) {
                console.run("config set limit.ids 1");
                assertThat(client.send("<WHOIS>1,2</WHOIS>").read()).contains("limit.ids");
                console.run("config reset limit.ids");
                assertThat(client.send("<WHOIS>99998,99999</WHOIS>").read()).contains("<ID>99998</ID>");
                client.read();
            }
        }
    }

    @Test
    void theLogLevelChangesLive() throws IOException {
        console.run("log level debug");
        await().untilAsserted(() -> {
            console.fail("lb 1 2 3");
            assertThat(console.run("log 500")).contains("DEBUG console: A command failed");
        });
        console.run("log level info");
        assertThat(console.run("log level")).contains("info");
    }

    @Test
    void reportsHealthAndTheMetricsThatTheManualLists() throws Exception {
        try (WirePeer client = server.client("Counted", "EchoUpper")) {
            client.sendMessage("one").readMessage();
            console.run("kick Counted");
            client.expectQuit();
        }
        assertThat(get("/health")).isEqualTo("ok\n");
        await().untilAsserted(() -> assertThat(get("/metrics"))
                .contains("jvm_memory_used_bytes", "process_cpu_seconds_total")
                .containsPattern("simsa_disconnects_total\\{reason=\"administrator\"} [1-9]")
                .containsPattern("simsa_module_messages_received_total\\{mid=\"2\",module=\"EchoUpper\"} [1-9]"));
        // A metric with a value for each module that has rooms is absent while there is none, and RoomsIT checks it.
        assertThat(metricNames(get("/metrics") + "simsa_module_rooms"))
                .isEqualTo(metricNames(Manual.page("server/operations.md").text()));
    }

    private static Set<String> metricNames(String text) {
        return Pattern.compile("simsa_\\w+")
                .matcher(text)
                .results()
                .map(MatchResult::group)
                .collect(Collectors.toSet());
    }

    private static String get(String path) throws IOException, InterruptedException {
        URI page = URI.create("http://127.0.0.1:" + server.port(ServerProcess.HTTP_PORT) + path);
        HttpResponse<String> response = HttpClient.newHttpClient()
                .send(HttpRequest.newBuilder(page).build(), HttpResponse.BodyHandlers.ofString());
        assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
        return response.body();
    }
}
