package org.simsa.e2e.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.bench.swap.SwapRun;
import org.simsa.harness.ServerProcess;

@Tag("external")
class SwapUnderLoadIT {
    /** The run itself throws if a message is lost, repeated or out of order. */
    @Test
    void swapsUnderLoadLoseNothingAndLeaveNothingBehind() throws Exception {
        try (ServerProcess server = ServerProcess.start()) {
            SwapRun.Result result = SwapRun.run(server, new SwapRun.Plan(10, 30, 5000, false, 10));
            assertThat(result.messages()).isGreaterThan(10_000);
            assertThat(result.isLevel())
                    .as("%s, then %s", result.before(), result.after())
                    .isTrue();
        }
    }
}
