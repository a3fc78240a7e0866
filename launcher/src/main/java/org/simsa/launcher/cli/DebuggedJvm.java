package org.simsa.launcher.cli;

import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A JVM can open a debugger port only as it starts, so {@code --debug} runs the command in a second one. */
public final class DebuggedJvm {
    /** Set in the second JVM. The bundles read it too. */
    private static final String PORT_PROPERTY = "simsa.debug.port";

    private static final String PARENT_PROPERTY = "simsa.debug.parent";
    private static final String HOST = "127.0.0.1";

    private DebuggedJvm() {}

    /** Where a debugger can attach to this JVM, if {@code --debug} started it. */
    public static Optional<String> address() {
        return Optional.ofNullable(System.getProperty(PORT_PROPERTY)).map(port -> HOST + ":" + port);
    }

    /**
     * Runs the command on this process's terminal, and returns its exit code.
     *
     * @param waits whether it begins only when a debugger has attached
     */
    public static int run(DebugOption option, boolean waits) throws IOException, InterruptedException {
        requireFree(option.port());
        ProcessBuilder builder = new ProcessBuilder(command(option, waits)).inheritIO();
        // Their options are among this JVM's, which the command repeats.
        builder.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS"));
        Process child = builder.start();
        if (waits) {
            Terminals.errors().println("Waiting for a debugger: attach to " + HOST + ":" + option.port());
        }
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            // On Windows this would kill it, and Ctrl-C has reached it already.
            if (File.separatorChar == '/') {
                child.destroy();
            }
            Runtime.getRuntime().halt(child.onExit().join().exitValue());
        }));
        return child.waitFor();
    }

    /** In the second JVM: ends it if the first is killed, so that it does not keep the ports and the home. */
    public static void followParent() {
        Long parent = Long.getLong(PARENT_PROPERTY);
        if (parent != null) {
            Runnable halt = () -> Runtime.getRuntime().halt(1);
            ProcessHandle.of(parent).ifPresentOrElse(first -> first.onExit().thenRun(halt), halt);
        }
    }

    private static List<String> command(DebugOption option, boolean waits) {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                .filter(word -> !word.startsWith("-agentlib:jdwp") && !word.startsWith("-Xrunjdwp"))
                .forEach(command::add);
        // The start scripts keep the JMX options from this JVM.
        Stream.of(System.getenv().getOrDefault("JAVA_OPTS", "").split("\\s+", -1))
                .filter(word -> word.startsWith("-Dcom.sun.management."))
                .forEach(command::add);
        command.add("-agentlib:jdwp=transport=dt_socket,server=y,suspend=" + (waits ? "y" : "n") + ",quiet=y,address="
                + HOST + ":" + option.port());
        command.add("-D" + PORT_PROPERTY + "=" + option.port());
        command.add("-D" + PARENT_PROPERTY + "=" + ProcessHandle.current().pid());
        command.add("-jar");
        command.add(
                Distribution.locate().path().resolve("lib/simsa-launcher.jar").toString());
        command.addAll(option.others());
        return command;
    }

    private static void requireFree(int port) {
        try {
            new ServerSocket(port, 1, InetAddress.getByName(HOST)).close();
        } catch (IOException e) {
            throw new CommandFailure("The debugger port " + port + " cannot be opened (" + e.getMessage()
                    + "). Choose another with --debug=PORT.");
        }
    }
}
