package org.simsa.e2e.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.state.Fixtures.ask;
import static org.simsa.e2e.state.Fixtures.deploy;
import static org.simsa.e2e.state.Fixtures.diag;
import static org.simsa.e2e.state.Fixtures.eventually;
import static org.simsa.e2e.state.Fixtures.module;
import static org.simsa.e2e.state.Fixtures.save;
import static org.simsa.e2e.state.Fixtures.stored;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** Kept fields that take half of a small heap, or more. */
@Tag("external")
class LargeStateIT {
    private static final String CLEAN = "Everything in deploy/ is serving.";

    /** @param entry makes the value for the number i */
    private static String big(String members, String entry) {
        return module("Big", "", """
                record Item(int number, String name, List<Integer> parts) {}
                %s
                @Keep Map<Integer, Object> items = new HashMap<>();
                @On int fill(Client from, int count) { for (int i = items.size(); i < count; i++) items.put(i, %s); return count; }
                @On int size(Client from) { return items.size(); }""".formatted(members, entry));
    }

    private static String records() {
        return big("", "new Item(i, \"item\" + i, new ArrayList<>(List.of(i % 100)))");
    }

    private static ServerProcess small(String options) {
        return ServerProcess.builder()
                .javaOptions("-Xmx128m" + options)
                .detectLeaks(false)
                .start();
    }

    private static WirePeer filled(ServerProcess server, String source, int count) throws IOException {
        deploy(server, "Big", source);
        WirePeer client = server.client("Ann", "Big");
        ask(client, "fill " + count);
        return client;
    }

    private static void assertOutlastsARestart(ServerProcess server, int count) {
        assertThat(server.stop()).as(server.output()).isZero();
        assertThat(server.output()).doesNotContain("filled the heap", "OutOfMemoryError", "stuck");
        server.restart();
        assertThat(diag(server)).contains(CLEAN);
        assertThat(ask(server.client("Ann", "Big"), "size")).isEqualTo("" + count);
    }

    @Test
    void aSwapThatCannotFitIsRefusedAndAReloadAndARestartLoseNothing() throws Exception {
        try (ServerProcess server = small("")) {
            WirePeer ann = filled(server, records(), 440_000);
            assertThat(save(server, "Big", records() + "\n")).contains("has no room for a second copy");
            assertThat(ask(ann, "size")).isEqualTo("440000");
            server.admin("reload", "Big").outOrFail();
            assertThat(ask(ann, "fill 440001")).isEqualTo("440001");
            assertThat(server.admin("state", "Big").outOrFail()).contains("0=Item{number=0", " more}");
            assertOutlastsARestart(server, 440_001);

            server.admin("state", "reset", "Big").outOrFail();
            eventually(() -> assertThat(stored(server, "big")).containsOnlyKeys("module"));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            55000  | ''                                                 | ("" + i + "x".repeat(1000))
            1      | ''                                                 | new byte[50 << 20]
            600000 | class Node { Object all = items; Object before = items.get(items.size() - 1); } | new Node()
            """)
    void otherShapesOutlastARestart(int count, String members, String entry) throws IOException {
        try (ServerProcess server = small("")) {
            filled(server, big(members, entry), count);
            assertOutlastsARestart(server, count);
        }
    }

    @Test
    void withoutATemporaryFolderTheHeapIsUsed() throws IOException {
        try (ServerProcess server = small(" -Djava.io.tmpdir=/no/such/folder")) {
            filled(server, records(), 100_000);
            deploy(server, "Big", records() + "\n");
            assertOutlastsARestart(server, 100_000);
        }
    }

    @Test
    void storedStateThatASmallerHeapCannotHoldWaitsForALargerOne(@TempDir Path home) throws IOException {
        try (ServerProcess server = ServerProcess.builder().home(home).start()) {
            filled(server, records(), 1_000_000);
        }
        try (ServerProcess server =
                ServerProcess.builder().home(home).javaOptions("-Xmx128m").start()) {
            assertThat(diag(server)).contains("has no room for its kept fields");
            assertThat(server.client("Ann", "EchoUpper").sendMessage("hi").readMessage())
                    .contains("HI");
        }
        try (ServerProcess server = ServerProcess.builder().home(home).start()) {
            assertThat(ask(server.client("Ann", "Big"), "size")).isEqualTo("1000000");
        }
    }
}
