package org.simsa.bench.rig;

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
public final class Daemon implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(20);

    private final Process process;
    private final Thread orphanGuard;
    private final int port;

    /** Starts the command on these cores, and waits until the port accepts. */
    public Daemon(String cores, int port, List<String> command) throws IOException {
        this.port = port;
        this.process = new ProcessBuilder(Stream.concat(Machine.on(cores).stream(), command.stream())
                        .toList())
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

    /** Redis on a free port, with no snapshots on disk and these further options. */
    public static Daemon redis(String program, String cores, String... options) throws IOException {
        int port = PortOffsets.freePort();
        List<String> command =
                new ArrayList<>(List.of(program, "--bind", "127.0.0.1", "--port", "" + port, "--save", ""));
        command.addAll(List.of(options));
        return new Daemon(cores, port, command);
    }

    /** NATS on a free port, with these further options. */
    public static Daemon nats(String program, String cores, String... options) throws IOException {
        int port = PortOffsets.freePort();
        List<String> command = new ArrayList<>(List.of(program, "-a", "127.0.0.1", "-p", "" + port));
        command.addAll(List.of(options));
        return new Daemon(cores, port, command);
    }

    private boolean accepts() {
        try (Socket probe = new Socket(InetAddress.getLoopbackAddress(), port)) {
            return probe.isConnected();
        } catch (IOException notYet) {
            return false;
        }
    }

    public int port() {
        return port;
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
