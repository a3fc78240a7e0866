package org.simsa.e2e.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.deploy.DeployFolder.ask;
import static org.simsa.e2e.deploy.DeployFolder.counter;
import static org.simsa.e2e.deploy.DeployFolder.eventually;
import static org.simsa.e2e.deploy.DeployFolder.onGo;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** What can end a server ends it with a failure, names the module, and does not end the next run. */
@Tag("external")
class ServingOrGoneIT {
    private static final String SMALL_HEAP = "-Xmx96m -XX:TieredStopAtLevel=1";

    private static void assertEchoes(ServerProcess server) {
        try (WirePeer client = server.client("Checker", "EchoUpper")) {
            assertThat(client.sendMessage("up").readMessage()).isEqualTo("UP");
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "List<String> all = new LinkedList<>(); | all.add(\"line \" + all.size());",
                "static class Cache { static Map<Integer, int[]> all = new HashMap<>(); }"
                        + " | Cache.all.put(Cache.all.size(), new int[9]);",
                "record Node(Node next, String text) {} Node last; | last = new Node(last, \"n\" + i);"
            })
    void aModuleThatFillsTheHeapIsNamedAndSetAside(String members, String growth) {
        try (ServerProcess server =
                ServerProcess.builder().javaOptions(SMALL_HEAP).start()) {
            DeployFolder folder = new DeployFolder(server);
            String timer =
                    "context.every(Duration.ofMillis(5), () -> { for (int i = 0; i < 2000; i++) " + growth + " });";
            folder.deploy("Leaky.java", onGo("Leaky", timer, members));
            server.client("Ann", "Leaky").sendMessage("go");
            eventually(() -> assertThat(server.output())
                    .containsAnyOf("Leaky.java: it is set aside", "The likely cause is the module Leaky"));
            if (server.output().contains("so the server exits")) {
                assertThat(server.awaitExit()).isEqualTo(1);
            } else {
                assertEchoes(server);
            }
            server.restart();
            assertThat(server.output()).contains("Leaky.java: it is set aside, because it filled the heap");
            assertEchoes(server);
            server.admin("load", "Leaky").outOrFail();
            assertThat(ask(server.client("Ann", "Leaky"))).isEqualTo("?");
        }
    }

    private static String reflecting(String method) {
        return "public void onStart(ModuleContext c) { try { Runtime.class.getMethod(\"" + method
                + "\", int.class).invoke(Runtime.getRuntime(), 0); } catch (Exception e) {} }";
    }

    @Test
    void anExitByReflectionIsAFailureAndNoCrashLoop() {
        try (ServerProcess server = ServerProcess.builder()
                .shortLived()
                .set("module.start-time", "2s")
                .start()) {
            new DeployFolder(server).write("Sly.java", counter("Sly", "1", reflecting("exit")));
            assertThat(server.awaitExit()).isEqualTo(1);
            server.restart();
            eventually(() -> assertThat(server.admin("diag").out())
                    .contains("Sly.java: it is set aside, because it ended the last run"));
        }
    }

    @Test
    void aStartThatKillsTheProcessTwiceIsSetAside(@TempDir Path home) throws IOException {
        Files.writeString(
                Files.createDirectory(home.resolve("deploy")).resolve("Fatal.java"),
                counter("Fatal", "1", reflecting("halt")));
        ServerProcess.Builder builder = ServerProcess.builder().shortLived().home(home);
        for (int run = 0; run < 2; run++) {
            try (ServerProcess dying = builder.launch()) {
                dying.awaitExit();
            }
        }
        try (ServerProcess server = builder.start()) {
            assertThat(server.admin("diag").out().lines())
                    .singleElement()
                    .asString()
                    .contains("Fatal.java: it is set aside, because it ended the last two runs");
        }
    }

    @Test
    void aSlowCompilationDelaysNoOtherFileAndNoStart(@TempDir Path home) throws IOException {
        String entries = IntStream.range(0, 1000)
                .mapToObj(n -> "Map.entry(\"w" + n + "\", List.of(" + n + "))")
                .collect(Collectors.joining(","));
        Files.writeString(
                Files.createDirectory(home.resolve("deploy")).resolve("Words.java"),
                onGo("Words", "", "Map<String, List<Integer>> words = Map.ofEntries(" + entries + ");"));
        try (ServerProcess server = ServerProcess.builder()
                .home(home)
                .set("module.start-time", "2s")
                .start()) {
            DeployFolder folder = new DeployFolder(server);
            eventually(() -> assertThat(server.output()).contains("Problem:  Words.java"));
            folder.deploy("Quick.java", onGo("Quick", "", ""));
            String slow = Files.readString(folder.path("Words.java"));
            folder.deploy("Words.java", onGo("Words", "", ""));
            server.admin("config", "set", "deploy.compile-time", "2s").outOrFail();
            folder.refuse("Words.java", slow, "deploy.compile-time", "last good version is serving");
        }
    }
}
