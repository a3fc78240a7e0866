package org.simsa.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;

/** Runs the distribution's {@code bin/simsa}. */
public final class Simsa {
    static final boolean WINDOWS = File.separatorChar == '\\';
    static final Duration PATIENCE = Duration.ofSeconds(60);

    private Simsa() {}

    /** The folder named by the system property {@code simsa.distribution}, or else the one that a build makes. */
    public static Path distribution() {
        return Path.of(System.getProperty("simsa.distribution", "launcher/target/simsa"))
                .toAbsolutePath();
    }

    /** A process that would run {@code simsa} on this JVM's JDK, free of the caller's own SIMSA variables. */
    public static ProcessBuilder command(Path distribution, List<String> arguments) {
        List<String> command = new ArrayList<>();
        command.add(
                distribution.resolve(WINDOWS ? "bin/simsa.cmd" : "bin/simsa").toString());
        command.addAll(arguments);
        ProcessBuilder builder = new ProcessBuilder(command);
        builder.environment().keySet().removeIf(name -> name.startsWith("SIMSA_") || name.equals("JAVA_OPTS"));
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        return builder;
    }

    /** Runs {@code simsa} to its end, with no input. */
    public static CommandResult run(String... arguments) {
        return run(command(distribution(), List.of(arguments)), "");
    }

    /** Runs another program to its end, with no input. */
    public static CommandResult runProgram(String... words) {
        return run(new ProcessBuilder(words), "");
    }

    /** The full name of one of this JDK's programs. */
    public static String jdkTool(String name) {
        return Path.of(System.getProperty("java.home"), "bin", name).toString();
    }

    /** Runs any process to its end, with this text as its standard input. */
    public static CommandResult run(ProcessBuilder builder, String input) {
        return run(builder, input, PATIENCE);
    }

    public static CommandResult run(ProcessBuilder builder, String input, Duration patience) {
        Process process = Unchecked.get(builder::start);
        Transcript out = new Transcript(process.getInputStream());
        Transcript err = new Transcript(process.getErrorStream());
        try (OutputStream stream = process.getOutputStream()) {
            stream.write(input.getBytes(UTF_8));
        } catch (IOException e) {
            // It ended without reading its input; the exit code tells the rest.
        }
        return new CommandResult(
                awaitExit(process, out, patience), withLineFeeds(out.whole()), withLineFeeds(err.whole()));
    }

    private static String withLineFeeds(String text) {
        return text.replace(System.lineSeparator(), "\n");
    }

    static int awaitExit(Process process, Transcript output, Duration patience) {
        try {
            return process.onExit()
                    .orTimeout(patience.toSeconds(), TimeUnit.SECONDS)
                    .join()
                    .exitValue();
        } catch (CompletionException e) {
            process.destroyForcibly();
            throw new IllegalStateException("The process did not end. It printed:\n" + output.soFar(), e);
        }
    }
}
