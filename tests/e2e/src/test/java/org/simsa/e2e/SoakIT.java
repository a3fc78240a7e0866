package org.simsa.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.Properties;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.bench.soak.Soak;
import org.simsa.harness.ServerProcess;

@Tag("alone")
@Tag("external")
class SoakIT {
    @Test
    void norDoesOneWithSocketThreads() throws IOException, InterruptedException {
        Properties before = (Properties) System.getProperties().clone();
        System.setProperty(ServerProcess.SOCKET_THREADS, "2");
        try {
            aShortSoakHarmsNoSteadyClient();
        } finally {
            System.setProperties(before);
        }
    }

    @Test
    void aShortSoakHarmsNoSteadyClient() throws IOException, InterruptedException {
        Soak.Report report = Soak.run(Duration.ofSeconds(10), 1000);

        assertThat(report.failures()).isEmpty();
        assertThat(report.counts())
                .containsEntry("idle clients that still answer", 1000L)
                .containsKeys(
                        "room messages checked",
                        "alien round trips checked",
                        "flapping connections",
                        "workers killed",
                        "MB of endless frames");
        assertThat(report.counts().get("hot swaps")).isPositive();
    }
}
