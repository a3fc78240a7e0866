package org.simsa.e2e.upc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.simsa.harness.UpcPeer.entering;
import static org.simsa.harness.UpcPeer.upc;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.TestCluster;
import org.simsa.harness.UpcPeer;

@Tag("alone")
@Tag("external")
class UpcClusterIT {
    @Test
    void roomsFollowAPlannedMoveAndACrashEndsTheSessions() throws IOException {
        try (TestCluster cluster = new TestCluster(2, ServerProcess.Builder::shortLived)) {
            ServerProcess near = cluster.nodes().get(0);
            ServerProcess far = cluster.nodes().get(1);
            try (UpcPeer ann = new UpcPeer(near).send(entering("moving"))) {
                ann.next("u6");
                for (ServerProcess drained : List.of(far, near)) {
                    drained.admin("drain").outOrFail();
                    ServerProcess other = drained == far ? near : far;
                    await().atMost(Duration.ofSeconds(60))
                            .until(() -> other.admin("upc", "rooms").exitCode() == 0);
                    assertThat(ann.send(upc("u1", "CHAT", "moving", "true", "", "still here"))
                                    .next("u7"))
                            .contains("still here");
                    drained.admin("drain", "off").outOrFail();
                }
                assertThat(far.admin("upc", "rooms").outOrFail()).containsPattern("moving +1 +0");
                far.kill();
                assertThat(ann.read()).isEqualTo(upc("u84"));
                assertThat(ann.read()).isEmpty();
            }
            try (UpcPeer again = new UpcPeer(near).send(entering("moving"))) {
                assertThat(again.next("u72")).contains("SUCCESS");
            }
        }
    }
}
