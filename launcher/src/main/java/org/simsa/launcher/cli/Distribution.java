package org.simsa.launcher.cli;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSource;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** The installed program, which is only ever read. */
public record Distribution(Path path) {
    /** The one that holds the running launcher. */
    public static Distribution locate() {
        try {
            CodeSource source = Distribution.class.getProtectionDomain().getCodeSource();
            Path jar = Path.of(source.getLocation().toURI());
            return new Distribution(jar.resolve("../..").normalize());
        } catch (URISyntaxException e) {
            throw new CommandFailure("The launcher cannot tell where it is installed: " + e.getMessage());
        }
    }

    public static String version() {
        return Objects.requireNonNullElse(Distribution.class.getPackage().getImplementationVersion(), "unknown");
    }

    /** By name. The platform is in {@code bundles}, and the shipped modules are in {@code modules}. */
    public List<Path> jarsIn(String folder) throws IOException {
        try (Stream<Path> files = Files.list(path.resolve(folder))) {
            return files.filter(file -> file.toString().endsWith(".jar"))
                    .sorted()
                    .toList();
        }
    }
}
