package org.simsa.launcher.server;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.simsa.launcher.cli.CommandFailure;
import org.simsa.launcher.cli.Home;

/** Finds files that an earlier run as another user, typically root, has left where this run must write. */
final class HomeRights {
    /** The server's own files; backups and other things that people keep there do not matter. */
    private static final Pattern WRITTEN = Pattern.compile(
            "(data|log)|log/simsa\\.log|data/(bundle-cache|configurations|deploy|set-aside)(/.*)?|data/(server\\.lock|simsa\\.db(-...)?)");

    private HomeRights() {}

    static void check(Home home) throws IOException {
        Optional<Path> denied = firstDenied(home, home.data()).or(() -> firstDenied(home, home.log()));
        Path settings = home.path().resolve("etc/simsa.conf");
        if (denied.isEmpty() && Files.exists(settings) && !Files.isReadable(settings)) {
            denied = Optional.of(settings);
        }
        if (denied.isPresent()) {
            String user = System.getProperty("user.name");
            throw new CommandFailure("The user " + user + " has no permission for " + denied.get()
                    + ", which belongs to " + Files.getOwner(denied.get()).getName()
                    + ". Run the server as that user, or hand the home over: chown -R " + user + " " + home.path());
        }
    }

    private static Optional<Path> firstDenied(Home home, Path path) {
        if (!WRITTEN.matcher(home.path().relativize(path).toString().replace('\\', '/'))
                .matches()) {
            return Optional.empty();
        }
        // Files in the caches are replaced rather than changed, which their folder decides.
        boolean cached = home.path().relativize(path).getNameCount() > 2 && !Files.isDirectory(path);
        if (!Files.isReadable(path) || !(cached || Files.isWritable(path))) {
            return Optional.of(path);
        }
        return Stream.ofNullable(path.toFile().listFiles())
                .flatMap(Stream::of)
                .flatMap(child -> firstDenied(home, child.toPath()).stream())
                .findFirst();
    }
}
