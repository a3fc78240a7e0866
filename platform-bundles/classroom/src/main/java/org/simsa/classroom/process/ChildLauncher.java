package org.simsa.classroom.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import org.simsa.spi.guard.Deadline;

/**
 * Starts processes that ignore the signals which stop the server. A terminal or a service manager sends those to the
 * children too, and a student's JVM must live until the server has saved its state.
 */
final class ChildLauncher implements AutoCloseable {

    static final String SHELL = "/bin/sh";

    /** A program ignores what its parent ignored, so this covers bubblewrap and the JVM. The empty line says "done". */
    private static final List<String> IGNORING_SIGNALS =
            List.of(SHELL, "-c", "trap '' HUP INT QUIT TERM; echo; exec \"$@\"", "sh");

    private static final int MOST_ATTEMPTS = 3;
    private static final Duration RUN_LIMIT = Duration.ofSeconds(30);
    private static final int MOST_BYTES_SAID = 300;

    /** A sandbox is killed when the thread that started it ends, so all are started by one that stays. */
    private final ExecutorService parentThread = Executors.newSingleThreadExecutor(ClassThreads.named("starter"));

    /** The process gets none of the server's environment. */
    Process launch(ProcessBuilder builder) throws IOException {
        // Windows cannot open a socket without SystemRoot.
        builder.environment().keySet().removeIf(name -> !name.equalsIgnoreCase("SystemRoot"));
        builder.environment().putAll(Map.of("LC_ALL", "C.UTF-8", "MALLOC_ARENA_MAX", "2"));
        try {
            return parentThread.submit(() -> start(builder)).get();
        } catch (ExecutionException | RejectedExecutionException e) {
            throw new IOException("a JVM cannot be started: " + e.getMessage(), e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IOException("the server is stopping", e);
        }
    }

    /**
     * Runs a short command of the server's own to its end.
     *
     * @return what it said, if it failed
     */
    Optional<String> failureOf(List<String> command) throws IOException {
        Process process = launch(new ProcessBuilder(new ArrayList<>(command)).redirectErrorStream(true));
        process.getOutputStream().close();
        if (!Deadline.awaitEvenIfDebugging(process.onExit(), RUN_LIMIT)) {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            process.destroyForcibly();
            return Optional.of("nothing for " + RUN_LIMIT.toSeconds() + " s");
        }
        try (InputStream output = process.getInputStream()) {
            String said = new String(output.readNBytes(MOST_BYTES_SAID), UTF_8).strip();
            return process.exitValue() == 0
                    ? Optional.empty()
                    : Optional.of(said.isEmpty() ? "exit status " + process.exitValue() : said.replaceAll("\\s+", " "));
        }
    }

    private static Process start(ProcessBuilder builder) throws IOException {
        if (!Files.isExecutable(Path.of(SHELL)) || System.getProperty("os.name").startsWith("Windows")) {
            // On Windows, Java gives a child with pipes a hidden console of its own, which Ctrl-C does not reach.
            return builder.start();
        }
        builder.command().addAll(0, IGNORING_SIGNALS);
        IOException failure = new IOException("it was ended by a signal");
        // A signal can still end the shell before its first command. Nothing has run then, so another can start.
        for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
            try {
                Process process = builder.start();
                if (process.getInputStream().read() >= 0) {
                    return process;
                }
            } catch (IOException e) {
                failure = e;
            }
        }
        throw failure;
    }

    @Override
    public void close() {
        parentThread.shutdown();
    }
}
