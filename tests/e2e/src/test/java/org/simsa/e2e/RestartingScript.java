package org.simsa.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Transcript;

/** Runs a script that once prints "Restart the server.", and is sent a line when that is done. */
public final class RestartingScript {
    private RestartingScript() {}

    /** Requires the script to ask for the restart, and to succeed. */
    public static void run(ProcessBuilder command, ServerProcess server) throws IOException, InterruptedException {
        Process script = command.redirectErrorStream(true).start();
        try {
            Transcript output = new Transcript(script.getInputStream());
            await().atMost(Duration.ofMinutes(4))
                    .until(() -> output.soFar().contains("Restart the server.") || !script.isAlive());
            assertThat(script.isAlive()).as(output::soFar).isTrue();
            server.restart();
            script.getOutputStream().write('\n');
            script.getOutputStream().flush();
            assertThat(script.waitFor(3, TimeUnit.MINUTES)).as(output::soFar).isTrue();
            assertThat(script.exitValue()).as(output.whole()).isZero();
        } finally {
            script.destroy();
        }
    }
}
