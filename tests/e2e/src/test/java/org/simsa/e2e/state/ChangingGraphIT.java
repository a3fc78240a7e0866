package org.simsa.e2e.state;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.simsa.e2e.state.Fixtures.ask;
import static org.simsa.e2e.state.Fixtures.deploy;
import static org.simsa.e2e.state.Fixtures.join;
import static org.simsa.e2e.state.Fixtures.module;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.core.typed.JsonText;
import org.simsa.e2e.NodeScript;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;
import org.simsa.testkit.TestClient;
import org.simsa.testkit.TestModule;
import org.simsa.testkit.TestServer;

/** A random graph changes step by step, through swaps and restarts. The kept fields and each copy always equal it. */
class ChangingGraphIT {
    private static final String MODULE = "ChangingGraph";

    /** Another seed can be given with {@code -Dsimsa.seed}. */
    private static final long SEED = Long.getLong("simsa.seed", 7);

    @Test
    void inTheTestkit() {
        for (long seed = SEED; seed < SEED + 10; seed++) {
            Random random = new Random(seed);
            List<Long> seeds = new ArrayList<>();
            try (TestServer server = new TestServer()) {
                TestModule module = server.deploy(ChangingGraph::new);
                TestClient ann = module.join("Ann", "one");
                for (int step = 0; step < 120; step++) {
                    seeds.add((long) random.nextInt());
                    ann.request("change", seeds.get(step));
                    int event = random.nextInt(12);
                    if (event == 0) {
                        server.restart();
                        ann = module.join("Ann", "one");
                    } else if (event == 1) {
                        module.swap();
                    }
                    assertThat(sorted(ann.state()))
                            .as("seed %d, step %d", seed, step)
                            .isEqualTo(
                                    sorted(JsonText.readView(((String) ann.request("check", seeds)).getBytes(UTF_8))));
                }
            }
        }
    }

    /** A text that does not depend on the order of members. */
    private static String sorted(Object tree) {
        if (tree instanceof Map<?, ?> members) {
            return members.entrySet().stream()
                    .map(member -> member.getKey() + "=" + sorted(member.getValue()))
                    .sorted()
                    .collect(Collectors.joining(",", "{", "}"));
        }
        return tree instanceof List<?> elements
                ? elements.stream().map(ChangingGraphIT::sorted).toList().toString()
                : "" + tree;
    }

    @Test
    @Tag("external")
    void inAServerWithBothLibraries() throws IOException {
        String source = Files.readString(Path.of("src/test/java/org/simsa/e2e/state", MODULE + ".java"));
        Random random = new Random(SEED);
        List<Long> seeds = new ArrayList<>();
        try (ServerProcess server = ServerProcess.builder()
                .shortLived()
                .set("module.patch-time", "5ms")
                .start()) {
            deploy(server, MODULE, source);
            for (int run = 0; run < 3; run++) {
                ProcessBuilder python = new ProcessBuilder(
                        "python3",
                        "-B",
                        "-X",
                        "utf8",
                        "src/test/python/state_copy.py",
                        "" + server.port(ServerProcess.CLIENT_PORT));
                python.environment()
                        .put(
                                "PYTHONPATH",
                                Path.of("../../sdk/python").toAbsolutePath().toString());
                WirePeer ann = join(server, "Ann", MODULE, "one");
                try (Library inNode = new Library(NodeScript.command(server, "state-copy.mjs"));
                        Library inPython = new Library(python)) {
                    for (int step = 0; step < 150; step++) {
                        seeds.add((long) random.nextInt());
                        ann.sendMessage("change " + seeds.get(seeds.size() - 1));
                        if (random.nextInt(50) == 0) {
                            deploy(server, MODULE, source + "// " + seeds.size());
                        }
                        // Now and then several changes go into one patch.
                        if (random.nextInt(3) > 0) {
                            String expected = ask(ann, "check " + seeds);
                            inNode.assertHolds(expected);
                            inPython.assertHolds(expected);
                        }
                    }
                    ask(ann, "check " + seeds);
                    server.restart();
                }
            }
        }
    }

    /** A script that reads a state from each line, as JSON in a JSON string, and answers when its copy equals that. */
    private static final class Library implements AutoCloseable {
        private final Process process;

        Library(ProcessBuilder command) throws IOException {
            process = command.redirectErrorStream(true).start();
        }

        void assertHolds(String state) throws IOException {
            process.outputWriter(UTF_8).append(state).append('\n').flush();
            assertThat(process.inputReader(UTF_8).readLine()).as(state).isEqualTo("equal");
        }

        @Override
        public void close() {
            process.destroyForcibly();
        }
    }
}
