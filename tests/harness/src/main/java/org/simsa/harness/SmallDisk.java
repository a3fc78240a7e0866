package org.simsa.harness;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A home whose {@code data/} is a disk of 40 MB, in a mount namespace of its own. This needs root. */
public final class SmallDisk implements AutoCloseable {
    private final Path home;
    private final Process namespace;

    private SmallDisk() throws IOException {
        home = Files.createTempDirectory("simsa-full");
        String data = Files.createDirectory(home.resolve("data")).toString();
        namespace = new ProcessBuilder(
                        "unshare", "-m", "sh", "-c", "mount -t tmpfs -o size=40m tmpfs $0 && echo mounted && cat", data)
                .redirectErrorStream(true)
                .start();
        String said = namespace.inputReader().readLine();
        if (!"mounted".equals(said)) {
            throw new IOException("No disk was mounted: " + said);
        }
        // The console runs outside the namespace.
        for (String name : List.of("admin.port", "admin.token")) {
            Files.createSymbolicLink(Path.of(data, name), file(name));
        }
    }

    public static SmallDisk mount() {
        return Unchecked.get(SmallDisk::new);
    }

    /** Has the server run in this home. */
    public ServerProcess.Builder use(ServerProcess.Builder server) {
        return server.home(home)
                .adjust(process -> process.command().addAll(0, List.of("nsenter", "-m", "-t", "" + namespace.pid())));
    }

    /** A file on the disk, as it is reached from outside the namespace. */
    public Path file(String name) {
        return Path.of("/proc/" + namespace.pid() + "/root" + home + "/data", name);
    }

    @Override
    public void close() throws IOException {
        namespace.getOutputStream().close();
        Folders.delete(home);
    }
}
