package org.simsa.bench.rig;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.simsa.harness.PortOffsets;

/** Another project's server, listening on loopback. */
public final class Daemon implements Closeable {
    /** In a command, this word stands for the free port that the server is given. */
    public static final String PORT = "PORT";

    private static final Duration PATIENCE = Duration.ofSeconds(20);

    public final int port = PortOffsets.freePort();

    private final Process process;
    private final Thread orphanGuard;

    /** Starts the command on these cores, and waits until the port accepts. */
    private Daemon(String cores, List<String> words, String... more) throws IOException {
        List<String> command = Stream.concat(words.stream(), Stream.of(more))
                .map(word -> word.equals(PORT) ? "" + port : word)
                .toList();
        this.process = Machine.on(cores, new ProcessBuilder(new ArrayList<>(command)))
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
        this.orphanGuard = new Thread(process::destroyForcibly);
        Runtime.getRuntime().addShutdownHook(orphanGuard);
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (!accepts()) {
            if (!process.isAlive() || System.nanoTime() > deadline) {
                close();
                throw new IOException(
                        command.get(0) + " did not start listening; to see why, run: " + String.join(" ", command));
            }
            LockSupport.parkNanos(1_000_000);
        }
    }

    /** Runs on the core that SIMSA is given too. */
    public static Daemon peer(String... command) throws IOException {
        return new Daemon(Machine.SERVER_CORE, List.of(command));
    }

    /** Redis, with no snapshots on disk and these further options. */
    public static Daemon redis(String program, String cores, String... options) throws IOException {
        return new Daemon(cores, List.of(program, "--bind", "127.0.0.1", "--port", PORT, "--save", ""), options);
    }

    /** NATS, with these further options. */
    public static Daemon nats(String program, String cores, String... options) throws IOException {
        return new Daemon(cores, List.of(program, "-a", "127.0.0.1", "-p", PORT), options);
    }

    private boolean accepts() {
        try (Socket probe = new Socket(InetAddress.getLoopbackAddress(), port)) {
            return probe.isConnected();
        } catch (IOException notYet) {
            return false;
        }
    }

    public long pid() {
        return process.pid();
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
        Runtime.getRuntime().removeShutdownHook(orphanGuard);
    }
}
