package org.simsa.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.simsa.harness.CommandResult;
import org.simsa.harness.PortOffsets;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.WirePeer;

/** How the server starts, refuses to start, and stops. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "signals and sh")
@Tag("external")
class LauncherIT {
    @TempDir
    Path folder;

    @Test
    void explainsItsCommandLine() {
        assertThat(Simsa.run("--help").outOrFail()).contains("--home", "--port-offset", "--bind", "--set", "admin");
        assertThat(Simsa.run("--version").outOrFail()).matches("SIMSA \\d+\\.\\d+\\.\\d+\\s*");
        assertThat(Simsa.run("--hom"))
                .isEqualTo(new CommandResult(2, "", "simsa: '--hom' is not an option of simsa. Try 'simsa --help'.\n"));
        assertThat(Simsa.run("--home", folder.toString(), "admin", "status").err())
                .startsWith("simsa: No server is running on");
    }

    @ParameterizedTest
    @ValueSource(strings = {"exec \"$@\" </dev/null", "exec \"$@\" <&-", "exec \"$@\""})
    void servesAndIdlesWhateverStandardInputIs(String wrapper) throws IOException {
        try (ServerProcess server = ServerProcess.builder()
                .adjust(process -> process.command().addAll(0, List.of("sh", "-c", wrapper, "sh")))
                .start()) {
            server.process().getOutputStream().close();
            try (WirePeer client = server.client("Ada", "EchoUpper")) {
                Idleness.awaitIdle(server);
                assertThat(client.sendMessage("hi").readMessage()).isEqualTo("HI");

                assertThat(server.stop()).as("exit code after SIGTERM").isZero();
                client.expectQuit();
                assertThat(server.output()).doesNotContain("simsa>", "g!", "WARN", "ERROR", "Exception");
            }
        }
    }

    @Test
    void shutdownEndsModulesClientsAndConsolesWhileStandardInputIsOpen() throws IOException {
        try (ServerProcess server = ServerProcess.start();
                WirePeer client = server.client("Ada", "SmartChat");
                WirePeer alien = server.alien("Far", "TEST");
                RawConsole bystander = RawConsole.admitted(server)) {
            assertThat(server.admin("shutdown").outOrFail()).contains("the server has shut down");

            client.expectQuit();
            alien.expectQuit();
            assertThat(bystander.readToEnd()).containsExactly(":bye Connection closed: the server has shut down.");
            assertThat(server.awaitExit()).isZero();
            assertThat(List.of(12344, 12345, 12346, 12380)).allMatch(port -> PortOffsets.isFree(server.port(port)));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {ServerProcess.CLIENT_PORT, ServerProcess.ADMIN_PORT})
    void aTakenPortIsOneLineThatNamesThePortAndTheFlag(int basePort) throws IOException {
        int offset = PortOffsets.free();
        try (ServerSocket squatter = new ServerSocket(basePort + offset, 1, InetAddress.getLoopbackAddress());
                ServerProcess server =
                        ServerProcess.builder().portOffset(offset).launch()) {
            assertThat(server.awaitExit()).isOne();
            assertThat(server.output()).hasLineCount(1).contains("" + squatter.getLocalPort(), "--port-offset");
        }
    }

    @Test
    @EnabledOnOs(value = OS.LINUX, disabledReason = "a second loopback address")
    void theConsoleDoesNotFollowBind() throws IOException {
        try (ServerProcess server =
                        ServerProcess.builder().arguments("--bind", "127.0.0.2").start();
                RawConsole console = RawConsole.admitted(server)) {
            assertThat(console.run("status")).contains("127.0.0.2:" + server.port(ServerProcess.CLIENT_PORT));
            assertThatThrownBy(() -> new Socket("127.0.0.2", server.port(ServerProcess.ADMIN_PORT)).close())
                    .isInstanceOf(ConnectException.class);
        }
    }

    @Test
    void aBadSettingIsOneLine() {
        try (ServerProcess server = ServerProcess.builder()
                .environment("SIMSA_LIMIT_PAYLOAD", "lots")
                .launch()) {
            assertThat(server.awaitExit()).isOne();
            assertThat(server.output()).hasLineCount(1).contains("SIMSA_LIMIT_PAYLOAD", "limit.payload", "MiB");
        }
    }

    @Test
    void aHomeHasOneServerAndIsFreeAgainAfterACrash() {
        try (ServerProcess first = ServerProcess.start();
                WirePeer client = first.client("Ada", "EchoUpper");
                ServerProcess second =
                        ServerProcess.builder().home(first.home()).launch()) {
            assertThat(second.awaitExit()).isOne();
            assertThat(second.output()).hasLineCount(1).contains("already running", "" + first.pid());
            assertThat(client.sendMessage("still here").readMessage()).isEqualTo("STILL HERE");
            first.admin("config", "set", "limit.ids", "77").outOrFail();

            first.kill();
            assertThat(first.admin("status").err()).contains("No server is running");
            first.restart();
            assertThat(first.admin("config", "limit.ids").outOrFail()).contains("77");
        }
    }

    @Test
    void runsAsAJarFromAPathWithSpacesAndWritesNothingThere() throws IOException {
        Path copy = folder.resolve("Program Files (100%)");
        for (Path file : filesIn(Simsa.distribution())) {
            Files.copy(
                    file,
                    copy.resolve(Simsa.distribution().relativize(file).toString()),
                    StandardCopyOption.COPY_ATTRIBUTES);
        }
        List<Path> before = filesIn(copy);
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        try (ServerProcess server = ServerProcess.builder()
                .distribution(copy)
                .home(folder.resolve("my home (2)"))
                .adjust(process -> {
                    process.command()
                            .set(0, copy.resolve("lib/simsa-launcher.jar").toString());
                    process.command().addAll(0, List.of(java, "-jar"));
                })
                .start()) {
            server.admin("reload", "EchoUpper").outOrFail();
            assertThat(server.admin("log").outOrFail()).contains("reloaded EchoUpper");
            assertThat(server.output()).doesNotContain("WARN", "ERROR");
        }
        assertThat(filesIn(copy)).isEqualTo(before);
    }

    private static List<Path> filesIn(Path root) throws IOException {
        try (Stream<Path> files = Files.walk(root)) {
            return files.sorted().toList();
        }
    }
}
