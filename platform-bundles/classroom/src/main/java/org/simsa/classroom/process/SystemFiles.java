package org.simsa.classroom.process;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What a JVM needs of the machine's files. Linux distributions scatter a JDK over /etc and /usr/share, behind chains
 * of links. A sandbox gets each file at its real path, and the same links to it.
 */
final class SystemFiles {

    private static final List<String> LIBRARIES =
            List.of("/usr/lib", "/usr/lib64", "/lib", "/lib64", "/etc/ld.so.cache");

    private static final List<String> FONTS = List.of(
            "/etc/fonts",
            "/usr/share/fontconfig",
            "/usr/share/fonts",
            "/usr/local/share/fonts",
            "/var/cache/fontconfig");

    /** The JDKs of Fedora and RHEL read these, though no link leads there. */
    private static final List<String> CRYPTO_POLICIES =
            List.of("/etc/crypto-policies/back-ends/java.config", "/etc/crypto-policies/back-ends/nss.config");

    /** A JVM without a network needs none of these, and the first may hold passwords. */
    private static final Set<String> LEFT_OUT = Set.of("management", "cacerts", "src.zip");

    private static final Pattern INCLUDE = Pattern.compile("(?m)^[ \\t]*include[ \\t=:]+(\\S.*?)\\s*$");

    private final Set<Path> shown = new LinkedHashSet<>();
    private final Map<Path, Path> links = new LinkedHashMap<>();
    private final Set<Path> searched = new HashSet<>();

    SystemFiles(Path jdk, List<String> programs) throws IOException {
        for (List<String> paths : List.of(LIBRARIES, List.of(jdk.toString()), programs, FONTS, CRYPTO_POLICIES)) {
            for (String path : paths) {
                show(Path.of(path));
            }
        }
        showEachFile(jdk.resolve("conf"));
        showEachFile(jdk.resolve("lib"));
    }

    /** Files and whole folders, by their real paths. */
    Set<Path> shown() {
        return shown;
    }

    /** The links that lead to those from outside them, each with its target. */
    Map<Path, Path> links() {
        return links;
    }

    private void showEachFile(Path path) throws IOException {
        if (LEFT_OUT.contains(String.valueOf(path.getFileName())) || !Files.isReadable(path)) {
            return;
        }
        if (!Files.isDirectory(path)) {
            show(path);
            if (path.toString().matches(".*\\.(security|properties)")) {
                showIncludes(path.toRealPath());
            }
        } else if (searched.add(path.toRealPath())) {
            try (Stream<Path> inside = Files.list(path)) {
                for (Path each : inside.toList()) {
                    showEachFile(each);
                }
            }
        }
    }

    /** From Java 24 on, a JVM fails if a file that its security settings include is missing. */
    private void showIncludes(Path settings) throws IOException {
        if (!searched.add(settings)) {
            return;
        }
        Matcher include = INCLUDE.matcher(Files.readString(settings, ISO_8859_1));
        while (include.find()) {
            Path included = settings.resolveSibling(include.group(1));
            if (Files.isRegularFile(included) && Files.isReadable(included)) {
                show(included);
                showIncludes(included.toRealPath());
            }
        }
    }

    private void show(Path path) throws IOException {
        if (Files.exists(path)) {
            Path real = follow(path);
            if (!isShown(real)) {
                shown.add(real);
            }
        }
    }

    /** Finds the real path as the kernel does, name by name, and notes the links on the way. */
    private Path follow(Path path) throws IOException {
        Path real = Path.of("/");
        for (Path name : path) {
            Path next = real.resolve(name).normalize();
            if (Files.isSymbolicLink(next)) {
                Path target = follow(real.resolve(Files.readSymbolicLink(next)));
                if (!isShown(next)) {
                    links.put(next, target);
                }
                next = target;
            }
            real = next;
        }
        return real;
    }

    private boolean isShown(Path path) {
        return shown.stream().anyMatch(path::startsWith);
    }
}
