package org.simsa.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.simsa.harness.Manual;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.WirePeer;

@Tag("external")
class HardConditionsIT {
    @ParameterizedTest
    @ValueSource(strings = {"-Duser.language=tr -Duser.country=TR", "-Dfile.encoding=US-ASCII"})
    void neitherTheLocaleNorACutChangesAnAnswer(String options) {
        try (ServerProcess server = ServerProcess.builder()
                        .environment("LC_ALL", "C")
                        .javaOptions(options)
                        .start();
                WirePeer client = server.openClientPort()) {
            for (byte b : "<connect><name>IŞIK</name><MID>2</MID></connect><WHOIS>1</WHOIS><_msg>título €</_MSG>"
                    .getBytes(UTF_8)) {
                client.send(new byte[] {b});
            }
            assertThat(client.read()).startsWith("<conack><id>1</id>");
            assertThat(client.read()).isEqualTo("<who><name>IŞIK</name><id>1</id></who>");
            assertThat(client.read()).isEqualTo("<_msg>TÍTULO €</_msg>");
        }
    }

    @Test
    @DisabledOnOs(value = OS.WINDOWS, disabledReason = "sh and ulimit")
    void runningOutOfDescriptorsHarmsNoSteadyClient() {
        try (ServerProcess server = ServerProcess.builder()
                        .adjust(process ->
                                process.command().addAll(0, List.of("sh", "-c", "ulimit -n 300 && exec \"$@\"", "sh")))
                        .start();
                WirePeer steady = server.client("steady", "EchoUpper")) {
            for (int round = 0; round < 3; round++) {
                List<WirePeer> crowd = IntStream.range(0, 500)
                        .mapToObj(i ->
                                server.openClientPort().send("<CONNECT><NAME>c" + i + "</NAME><MID>1</MID></CONNECT>"))
                        .toList();
                assertThat(crowd.get(0).read()).startsWith("<CONACK>");
                assertThat(steady.sendMessage("still here").readMessage()).isEqualTo("STILL HERE");
                server.awaitOutput("too_many_connections");
                crowd.forEach(WirePeer::close);
                await().atMost(Duration.ofSeconds(30))
                        .until(() ->
                                server.admin("status", "--json").outOrFail().matches("(?s).*\"connections\": ?1\\b.*"));
            }
            try (WirePeer late = server.client("c0", "EchoUpper")) {
                assertThat(late.sendMessage("welcome").readMessage()).isEqualTo("WELCOME");
            }
        }
    }

    @Test
    void secretsAndKeysStayOutOfTheLog() throws IOException {
        try (ServerProcess server = ServerProcess.builder()
                        .set("module.secret", "open-sesame")
                        .set("log.level", "debug")
                        .start();
                WirePeer alien = WirePeer.open(server.port(ServerProcess.MODULE_PORT))
                        .register("A", "T", "<SECRET>open-sesame</SECRET>");
                WirePeer guesser = WirePeer.open(server.port(ServerProcess.MODULE_PORT))) {
            guesser.send("<CONNECT><NAME>B</NAME><MTYPE>T</MTYPE><SECRET>open-barley</SECRET></CONNECT>")
                    .readToEnd();
            server.stop();
            assertThat(Files.readString(server.home().resolve("log/simsa.log")))
                    .contains("wrong_secret")
                    .doesNotContain("open-sesame", "open-barley", "" + alien.key());
        }
    }

    @Test
    void theManualsTlsRecipeWorks(@TempDir Path folder) throws Exception {
        Path home = Files.createDirectories(folder.resolve("simsa-home/etc")).getParent();
        List<String> recipe =
                Manual.page("server/security.md").example("sh").lines().toList();
        Simsa.run(new ProcessBuilder("sh", "-c", recipe.get(0)).directory(folder.toFile()), "")
                .outOrFail();
        try (ServerProcess server = ServerProcess.builder()
                .home(home)
                .arguments(recipe.get(1).substring("./simsa ".length()).split(" "))
                .start()) {
            ProcessBuilder client = new ProcessBuilder(
                    "openssl", "s_client", "-quiet", "-connect", "localhost:" + server.port(ServerProcess.CLIENT_PORT));
            assertThat(Simsa.run(client, "<WHEREIS>CHAT</WHEREIS>").out()).contains("SmartChat");
        }
    }
}
