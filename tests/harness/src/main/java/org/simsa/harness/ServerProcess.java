package org.simsa.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The built distribution, running as a process of its own. Closing it stops it and deletes a temporary home. */
public final class ServerProcess implements AutoCloseable {
    /** A system property that gives all servers under test this many socket threads. */
    public static final String SOCKET_THREADS = "simsa.socketThreads";

    public static final int ADMIN_PORT = 12344;
    public static final int CLIENT_PORT = 12345;
    public static final int MODULE_PORT = 12346;
    public static final int HTTP_PORT = 12380;

    /** The system property that makes every server look for leaks. */
    private static final String DETECT_LEAKS = "simsa.detectLeaks";

    /** How to start a server. */
    public static final class Builder {
        private final List<String> arguments = new ArrayList<>();
        private final Map<String, String> environment = new HashMap<>();
        private Path distribution = Simsa.distribution();
        private @Nullable Path home;
        private @Nullable Integer portOffset;
        private boolean detectsLeaks = Boolean.getBoolean(DETECT_LEAKS);
        private Consumer<ProcessBuilder> adjustment = process -> {};

        private Builder() {}

        /** A home that outlives the server, instead of a temporary one. */
        public Builder home(Path folder) {
            home = folder;
            return this;
        }

        public Builder distribution(Path folder) {
            distribution = folder;
            return this;
        }

        public Builder portOffset(int offset) {
            portOffset = offset;
            return this;
        }

        public Builder set(String key, String value) {
            return arguments("--set", key + "=" + value);
        }

        public Builder arguments(String... words) {
            arguments.addAll(List.of(words));
            return this;
        }

        public Builder environment(String name, String value) {
            environment.put(name, value);
            return this;
        }

        public Builder javaOptions(String options) {
            return environment("JAVA_OPTS", options);
        }

        /** Leaves out the optimising compiler, which costs a short-lived server more time than it saves. */
        public Builder shortLived() {
            return javaOptions("-XX:TieredStopAtLevel=1");
        }

        /** With true, Netty tracks every buffer, and closing the server fails if one was never released. */
        public Builder detectLeaks(boolean detect) {
            detectsLeaks = detect;
            return this;
        }

        /** Changes the process before each start, to redirect its input or to wrap its command. */
        public Builder adjust(Consumer<ProcessBuilder> change) {
            adjustment = change;
            return this;
        }

        /** Starts the server and waits until it is ready. */
        public ServerProcess start() {
            ServerProcess server = launch();
            try {
                server.awaitOutput("SIMSA ready");
                return server;
            } catch (IllegalStateException e) {
                server.close();
                throw e;
            }
        }

        /** Starts the process and waits for nothing, as for a start that should fail. */
        public ServerProcess launch() {
            return Unchecked.get(() -> new ServerProcess(this));
        }
    }

    private final Path distribution;
    private final Path home;
    private final boolean temporaryHome;
    private final int portOffset;
    private final boolean detectsLeaks;
    private final ProcessBuilder command;
    private final Thread orphanGuard = new Thread(this::kill);
    private volatile Process process;
    private volatile Transcript output;

    private ServerProcess(Builder builder) throws IOException {
        distribution = builder.distribution;
        temporaryHome = builder.home == null;
        home = builder.home == null ? Files.createTempDirectory("simsa-home") : builder.home;
        portOffset = builder.portOffset == null ? PortOffsets.free() : builder.portOffset;
        List<String> arguments = new ArrayList<>(List.of("--home", home.toString(), "--port-offset", "" + portOffset));
        if (System.getProperty(SOCKET_THREADS) != null) {
            arguments.addAll(List.of("--set", "transport.threads=" + System.getProperty(SOCKET_THREADS)));
        }
        arguments.addAll(builder.arguments);
        command = Simsa.command(distribution, arguments).redirectErrorStream(true);
        command.environment().putAll(builder.environment);
        detectsLeaks = builder.detectsLeaks;
        if (detectsLeaks) {
            command.environment().merge("JAVA_OPTS", LeakReports.JAVA_OPTIONS, (given, added) -> given + " " + added);
        }
        builder.adjustment.accept(command);
        process = command.start();
        output = new Transcript(process.getInputStream());
        Runtime.getRuntime().addShutdownHook(orphanGuard);
    }

    public static Builder builder() {
        return new Builder();
    }

    /** A ready server with the default settings. */
    public static ServerProcess start() {
        return builder().start();
    }

    /** Where a port such as {@link #CLIENT_PORT} is on this server. */
    public int port(int basePort) {
        return basePort + portOffset;
    }

    public int portOffset() {
        return portOffset;
    }

    public Path home() {
        return home;
    }

    public long pid() {
        // On Windows the process is the script's, and the JVM is its child.
        return Simsa.WINDOWS
                ? process.children()
                        .filter(child -> child.info().command().orElse("").endsWith("java.exe"))
                        .findFirst()
                        .orElse(process.toHandle())
                        .pid()
                : process.pid();
    }

    public Process process() {
        return process;
    }

    /** Standard output and standard error since the latest start. */
    public String output() {
        return output.soFar();
    }

    public void awaitOutput(String text) {
        output.await(text);
    }

    /** A new connection to the client port, which has sent nothing yet. */
    public WirePeer openClientPort() {
        return WirePeer.open(port(CLIENT_PORT));
    }

    /** The MID of the module of this name. */
    public int mid(String module) {
        return WirePeer.midOf(port(CLIENT_PORT), module);
    }

    /** A client that is connected to the module of this name. */
    public WirePeer client(String name, String module) {
        return openClientPort().connect(name, mid(module));
    }

    /** A registered alien module. */
    public WirePeer alien(String name, String type) {
        return WirePeer.open(port(MODULE_PORT)).register(name, type, "");
    }

    /** The status with which the HTTP port answers a GET of this path. */
    public int httpStatus(String path) {
        HttpURLConnection page = request(path);
        try {
            return Unchecked.get(page::getResponseCode);
        } finally {
            page.disconnect();
        }
    }

    /** What the HTTP port serves at {@code /metrics}. */
    public String metrics() throws IOException {
        try (InputStream page = request("/metrics").getInputStream()) {
            return new String(page.readAllBytes(), UTF_8);
        }
    }

    private HttpURLConnection request(String path) {
        URI address = URI.create("http://127.0.0.1:" + port(HTTP_PORT) + path);
        HttpURLConnection page =
                (HttpURLConnection) Unchecked.get(() -> address.toURL().openConnection());
        page.setReadTimeout((int) Simsa.PATIENCE.toMillis());
        return page;
    }

    /** Runs {@code simsa admin} with these words. */
    public CommandResult admin(String... words) {
        return Simsa.run(adminCommand(words), "");
    }

    /** The process for {@code simsa admin} with these words, for a command that needs input or runs for long. */
    public ProcessBuilder adminCommand(String... words) {
        List<String> arguments = new ArrayList<>(List.of("admin", "--home", home.toString()));
        arguments.addAll(List.of(words));
        return Simsa.command(distribution, arguments);
    }

    /** A copy of a jar in {@code deploy/} with one more file in it, as another build would be. */
    public Path rebuilt(String jar, String addedFile) throws IOException {
        Path copy = Files.copy(home.resolve("deploy").resolve(jar), home.resolve("rebuilt-" + jar));
        try (FileSystem inside = FileSystems.newFileSystem(copy)) {
            Files.writeString(inside.getPath(addedFile), "new");
        }
        return copy;
    }

    /** Replaces a jar in {@code deploy/} with a {@link #rebuilt} one, and waits for the swap. Once for each jar. */
    public void swapJar(String jar) throws IOException {
        // A plain move deletes first, and the server might take that for the module's removal.
        Files.move(rebuilt(jar, "rebuilt.txt"), home.resolve("deploy").resolve(jar), StandardCopyOption.ATOMIC_MOVE);
        awaitOutput("Swapped in " + jar);
    }

    /** Waits for the process to end by itself, and returns its exit code. */
    public int awaitExit() {
        int exitCode = Simsa.awaitExit(process, output, Simsa.PATIENCE);
        output.whole();
        return exitCode;
    }

    /** Sends SIGTERM, and returns the exit code. Windows has no such signal, so there the console is asked. */
    public int stop() {
        if (!Simsa.WINDOWS) {
            // Process.destroy would also close the streams, and lose the last lines.
            process.toHandle().destroy();
        } else if (process.isAlive() && admin("shutdown").exitCode() != 0) {
            kill();
        }
        return awaitExit();
    }

    /** Sends SIGKILL, and waits for the end. */
    public void kill() {
        if (Simsa.WINDOWS) {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
        }
        process.toHandle().destroyForcibly();
        awaitExit();
    }

    /** Stops the server if it runs, starts it again on the same home and ports, and waits until it is ready. */
    public void restart() {
        stopAndCheck();
        process = Unchecked.get(command::start);
        output = new Transcript(process.getInputStream());
        awaitOutput("SIMSA ready");
    }

    @Override
    public void close() {
        try {
            stopAndCheck();
        } finally {
            Runtime.getRuntime().removeShutdownHook(orphanGuard);
            if (temporaryHome) {
                Folders.delete(home);
            }
        }
    }

    private void stopAndCheck() {
        if (detectsLeaks && process.isAlive() && output().contains("SIMSA ready")) {
            LeakReports.provoke(pid(), port(CLIENT_PORT));
        }
        stop();
        if (detectsLeaks) {
            LeakReports.requireNone(output());
        }
    }
}
