package org.simsa.launcher;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.simsa.launcher.cli.Distribution;

/** For the repository's {@code simsa.cmd}: exits with 0 if the distribution is no older than the source. */
public final class BuildAge {
    private static final Pattern MODULE = Pattern.compile("<module>(.*?)</module>");

    private BuildAge() {}

    public static void main(String[] arguments) throws IOException {
        Path repository = Distribution.locate().path().resolve("../../..").normalize();
        System.exit(isCurrent(repository) ? 0 : 1);
    }

    static boolean isCurrent(Path repository) throws IOException {
        // The build fills modules/ last, so its age is the age of a complete build.
        long built = modified(repository.resolve("launcher/target/simsa/modules"));
        return built > 0 && !changedSince(repository, built);
    }

    private static boolean changedSince(Path project, long built) throws IOException {
        for (String part : new String[] {"pom.xml", "bnd.bnd", "src/main"}) {
            if (Files.exists(project.resolve(part))) {
                try (Stream<Path> files = Files.walk(project.resolve(part))) {
                    if (files.anyMatch(file -> modified(file) > built)) {
                        return true;
                    }
                }
            }
        }
        String pom = Files.readString(project.resolve("pom.xml"));
        for (MatchResult module : MODULE.matcher(pom).results().toList()) {
            if (changedSince(project.resolve(module.group(1)), built)) {
                return true;
            }
        }
        return false;
    }

    private static long modified(Path file) {
        return file.toFile().lastModified();
    }
}
