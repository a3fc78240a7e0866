package org.simsa.e2e.mq;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.bench.mq.Backlog;

@Tag("external")
class BacklogIT {
    @Test
    void aBacklogOfTwiceTheHeapDrainsInOrder() throws IOException {
        assertThat(Backlog.run(32_000, 4096, "-Xmx64m")).contains("drained in order");
    }
}
