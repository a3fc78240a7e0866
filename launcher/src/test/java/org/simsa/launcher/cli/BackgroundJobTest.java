package org.simsa.launcher.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The way of systems without {@code /proc}, on a terminal from Python's pty module. */
@Tag("external")
class BackgroundJobTest {
    @Test
    void psTellsABackgroundJobFromItsShell() throws IOException {
        String shell = "set -m; sleep 60 & echo $$ $!; read line; kill $!";
        Process terminal = new ProcessBuilder(
                        "python3", "-c", "import pty, sys; pty.spawn(sys.argv[1:])", "sh", "-c", shell)
                .start();
        try {
            BufferedReader output = terminal.inputReader();
            String[] pids = output.readLine().split(" ", -1);
            assertThat(BackgroundJob.accordingToPs(Long.parseLong(pids[0]))).isFalse();
            assertThat(BackgroundJob.accordingToPs(Long.parseLong(pids[1]))).isTrue();
        } finally {
            terminal.getOutputStream().write('\n');
            terminal.getOutputStream().close();
        }
    }
}
