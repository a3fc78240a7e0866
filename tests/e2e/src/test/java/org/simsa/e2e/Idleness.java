package org.simsa.e2e;

import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicReference;
import org.simsa.harness.ServerProcess;

/** Tells a server that waits from one that spins. */
final class Idleness {
    private Idleness() {}

    /** Returns after half a second in which the server used next to no processor time. */
    static void awaitIdle(ServerProcess server) {
        AtomicReference<Duration> before = new AtomicReference<>(Duration.ofDays(-1));
        await().atMost(Duration.ofSeconds(30))
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(500))
                .until(() -> {
                    Duration now = server.process().info().totalCpuDuration().orElseThrow();
                    return now.minus(before.getAndSet(now)).toMillis() <= 20;
                });
    }
}
