package org.simsa.harness;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** A throw-away PostgreSQL from Debian's package, on a free loopback port. Closing it deletes it. */
public final class TestPostgres implements AutoCloseable {
    private static final Path INSTALLED = Path.of("/usr/lib/postgresql");
    private static final String USER = "simsa";

    /** PostgreSQL refuses to run as root. */
    private static final boolean AS_ROOT = System.getProperty("user.name").equals("root");

    private final Thread orphanGuard = new Thread(this::crash);
    private final List<Process> poolers = new ArrayList<>();
    private final Path programs;
    private final Path folder;
    private final int port;
    private int databases;

    private TestPostgres() throws IOException {
        try (Stream<Path> versions = Files.isDirectory(INSTALLED) ? Files.list(INSTALLED) : Stream.empty()) {
            programs = versions.map(version -> version.resolve("bin"))
                    .filter(bin -> Files.exists(bin.resolve("initdb")))
                    .max(Comparator.naturalOrder())
                    .orElseThrow(() -> new IOException("There is no PostgreSQL in " + INSTALLED));
        }
        folder = Files.createTempDirectory("simsa-postgres");
        if (AS_ROOT) {
            Files.setOwner(
                    folder,
                    folder.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByName("postgres"));
        }
        port = PortOffsets.freePort();
        run("initdb", "-D", "data", "-U", USER, "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync")
                .outOrFail();
        // For clients that have a loopback address of their own.
        Files.writeString(
                folder.resolve("data/pg_hba.conf"), "host all all 127.0.0.0/8 trust\n", StandardOpenOption.APPEND);
        Runtime.getRuntime().addShutdownHook(orphanGuard);
        resume();
    }

    /** Returns once it accepts connections. */
    public static TestPostgres start() {
        return Unchecked.get(TestPostgres::new);
    }

    /** Creates an empty database, and returns the value for {@code store.url}. */
    public synchronized String newDatabase() {
        String name = "test" + ++databases;
        run("createdb", "-h", "127.0.0.1", "-p", "" + port, "-U", USER, name).outOrFail();
        return "postgresql://" + USER + "@127.0.0.1:" + port + "/" + name;
    }

    /** Starts Debian's PgBouncer before a database, with one backend that it lends for a transaction at a time. */
    public String throughPgBouncer(String url) throws IOException {
        int pooledPort = PortOffsets.freePort();
        Path settings = Files.writeString(folder.resolve("pgbouncer.ini"), """
                [databases]
                * = host=127.0.0.1 port=%d user=%s
                [pgbouncer]
                listen_addr = 127.0.0.1
                listen_port = %d
                unix_socket_dir =
                auth_type = any
                pool_mode = transaction
                default_pool_size = 1
                ignore_startup_parameters = extra_float_digits
                """.formatted(port, USER, pooledPort));
        List<String> command = new ArrayList<>(List.of("/usr/sbin/pgbouncer", "-q", settings.toString()));
        if (AS_ROOT) {
            command.addAll(1, List.of("-u", "postgres"));
        }
        Process pooler = new ProcessBuilder(command).start();
        poolers.add(pooler);
        while (run("pg_isready", "-h", "127.0.0.1", "-p", "" + pooledPort).exitCode() != 0) {
            if (!pooler.isAlive()) {
                throw new IOException("PgBouncer exited with " + pooler.exitValue());
            }
        }
        return url.replace(":" + port + "/", ":" + pooledPort + "/");
    }

    /** Stops it without a checkpoint, as a crash would. */
    public void crash() {
        run("pg_ctl", "-D", "data", "-m", "immediate", "-w", "stop");
    }

    /** Starts it again after {@link #crash}, on the same port. */
    public void resume() {
        // Without fsync it still survives its own crash, though not the machine's, and recovers much sooner.
        String options = "-p " + port + " -c fsync=off -c listen_addresses=127.0.0.1 -c unix_socket_directories=''";
        run("pg_ctl", "-D", "data", "-l", "log", "-o", options, "-w", "start").outOrFail();
    }

    private CommandResult run(String program, String... arguments) {
        List<String> command = new ArrayList<>();
        if (AS_ROOT) {
            command.addAll(List.of("/usr/sbin/runuser", "-u", "postgres", "--"));
        }
        command.add(programs.resolve(program).toString());
        command.addAll(List.of(arguments));
        return Simsa.run(new ProcessBuilder(command).directory(folder.toFile()), "");
    }

    @Override
    public void close() {
        poolers.forEach(Process::destroy);
        crash();
        Runtime.getRuntime().removeShutdownHook(orphanGuard);
        Folders.delete(folder);
    }
}
