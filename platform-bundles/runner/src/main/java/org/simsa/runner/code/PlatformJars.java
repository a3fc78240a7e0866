package org.simsa.runner.code;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.jar.JarFile;
import java.util.stream.Stream;

/** The jars of the server's distribution, as a child JVM sees them. */
public final class PlatformJars {
    private PlatformJars() {}

    /** The bundles, by name, and then the framework. */
    public static List<Path> in(Path distribution) throws IOException {
        try (Stream<Path> bundles = Files.list(distribution.resolve("bundles"))) {
            return Stream.concat(
                            bundles.sorted(), Stream.of(distribution.resolve("lib/org.apache.felix.framework.jar")))
                    .toList();
        }
    }

    /** Empty if the jar's manifest lacks it. */
    public static String header(Path jar, String name) throws IOException {
        try (JarFile file = new JarFile(jar.toFile(), false)) {
            return Optional.ofNullable(file.getManifest())
                    .map(manifest -> manifest.getMainAttributes().getValue(name))
                    .orElse("");
        }
    }
}
