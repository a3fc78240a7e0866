package org.simsa.launcher.checks;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.simsa.launcher.server.RoutedOutput;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.guard.GivenUpCode;

/** Stands in for standard output and error, and keeps the end of what a module prints during one check. */
final class PrintedLines extends OutputStream {
    private static final int MOST_LINES = 200;
    private static final int LONGEST_LINE = 2000;

    private final ByteArrayOutputStream line = new ByteArrayOutputStream();
    private final Deque<String> lines = new ArrayDeque<>();
    private long leftOut;

    /** From now on, nothing but the command's own streams reaches the terminal. */
    void install() {
        PrintStream printer = new RoutedOutput(Optional::empty, this).printer();
        System.setOut(printer);
        System.setErr(printer);
        System.setIn(InputStream.nullInputStream());
        Thread.setDefaultUncaughtExceptionHandler((thread, thrown) -> {
            if (!(thrown instanceof GivenUpCode.GivenUp)) {
                printer.println("The thread " + thread.getName() + " threw "
                        + ForeignFailure.of(thrown).describe());
            }
        });
    }

    @Override
    public synchronized void write(int b) {
        if (b == '\n') {
            endLine();
        } else if (b != '\r' && line.size() < LONGEST_LINE) {
            line.write(b);
        }
    }

    private void endLine() {
        lines.add(Printable.of(line.toString(UTF_8).replace("\t", "    ")));
        line.reset();
        if (lines.size() > MOST_LINES) {
            lines.remove();
            leftOut++;
        }
    }

    synchronized List<String> take() {
        if (line.size() > 0) {
            endLine();
        }
        if (leftOut > 0) {
            lines.addFirst("(" + leftOut + " earlier lines are left out)");
        }
        List<String> taken = List.copyOf(lines);
        lines.clear();
        leftOut = 0;
        return taken;
    }
}
