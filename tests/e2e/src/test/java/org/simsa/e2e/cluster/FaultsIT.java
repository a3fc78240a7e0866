package org.simsa.e2e.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.bench.faults.Faults;
import org.simsa.bench.faults.NetworkNamespace;
import org.simsa.harness.Simsa;

/** A few schedules of {@code bench/run faults}. */
@Tag("external")
@Tag("alone")
class FaultsIT {
    @Test
    void theClusterKeepsItsPromisesUnderRealPartitions() throws IOException, InterruptedException {
        Optional<String> obstacle = NetworkNamespace.obstacle();
        obstacle.ifPresent(why -> System.err.println("FaultsIT is skipped, since " + why));
        Assumptions.assumeTrue(obstacle.isEmpty(), () -> obstacle.orElseThrow());
        Process checker = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Dsimsa.distribution=" + Simsa.distribution(),
                        "-cp",
                        System.getProperty("java.class.path"),
                        Faults.class.getName(),
                        "--seed",
                        "1",
                        "--count",
                        "4")
                .redirectErrorStream(true)
                .start();
        try {
            String output = new String(checker.getInputStream().readAllBytes(), UTF_8);
            System.out.print(output);
            assertThat(output).contains("4 schedules, ");
            // 1 says that a schedule failed; any other code, or 1 with no such schedule, that the checker itself did.
            assertThat(checker.waitFor()).as("the exit code").isEqualTo(output.contains("FAILED seed") ? 1 : 0);
            // How soon it serves again is the benchmark's matter, since a busy machine is slower. That it does is ours.
            assertThat(output.lines().filter(line -> line.startsWith(" ")))
                    .allMatch(line -> line.matches(".*(serve again within 15 s|shown within 20 s|logs are in .*)"));
        } finally {
            checker.destroy();
        }
    }
}
