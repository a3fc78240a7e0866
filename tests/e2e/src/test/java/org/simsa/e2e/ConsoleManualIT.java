package org.simsa.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.simsa.harness.Manual;
import org.simsa.harness.ServerProcess;

/** Keeps docs/server/console.md true. After adding a command, run it with {@code -Dsimsa.docs.update}. */
class ConsoleManualIT {
    @Test
    void listsTheCommandsAndItsQuickStartRunsAsPrinted() throws IOException {
        Manual manual = Manual.page("server/console.md");
        try (ServerProcess server = ServerProcess.start()) {
            String rows = server.admin("help")
                    .outOrFail()
                    .lines()
                    .skip(1)
                    .takeWhile(line -> !line.isEmpty())
                    .map(line -> line.replace("|", "\\|").split(" {2,}", 2))
                    .map(cells -> "| `" + cells[0] + "` | " + cells[1] + " |\n")
                    .collect(Collectors.joining());
            manual.requireGenerated("commands", "\n| Command | What it does |\n|---|---|\n" + rows + "\n");

            for (String step : manual.example("console").substring(1).split("(?m)^\\$")) {
                String[] commandAndOutput = step.split("\n", 2);
                String[] words =
                        commandAndOutput[0].replace(" simsa admin ", "").split(" ");
                assertThat(server.admin(words).outOrFail()).isEqualToNormalizingNewlines(commandAndOutput[1]);
            }
            assertThat(server.awaitExit()).isZero();
        }
    }
}
