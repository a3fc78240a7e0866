package org.simsa.spi;

import java.io.IOException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.simsa.harness.Manual;

class DisconnectReasonTest {
    @Test
    void theManualListsEveryReason() throws IOException {
        String rows = Stream.of(DisconnectReason.values())
                .map(reason -> "| `" + reason.label() + "` | " + (reason.isFault() ? "yes" : "") + " | "
                        + reason.sentence() + " |\n")
                .collect(Collectors.joining());
        Manual.page("server/limits.md")
                .requireGenerated("reasons", "\n| Reason | Fault | Sentence |\n|---|---|---|\n" + rows + "\n");
    }
}
