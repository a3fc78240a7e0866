package org.simsa.deploy.artifact;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The files that make up a folder module. */
public final class ModuleFolder {
    static final int MOST_FILES = 5000;

    private static final int DEEPEST = 32;

    /** What build tools and editors leave, and a Maven project's tests. */
    private static final Pattern LEFT_OUT = Pattern.compile(
            "(target|out|build|bin)/|(.*/)?(src/test/|node_modules/|module-info\\.java|Thumbs\\.db|4913)"
                    + "|.*(~|\\.(class|tmp|part|sw[a-p]|crdownload|iml)|___jb_(tmp|old)___)");

    /** In a folder with {@code src/} in it, at any depth: tests, and what a build makes. */
    private static final Pattern BESIDE_SOURCES = Pattern.compile("(?i)tests?|target|out|build|bin");

    /** Beside {@code src/main/}: the other kinds of test that Maven and Gradle projects have. */
    private static final Pattern BESIDE_MAIN = Pattern.compile("(.*/)?src/(it|test\\p{Lu}\\w*|[\\w-]+(Test|-test))");

    /** One file, as it was when the folder was listed. */
    public record Item(
            Path path,
            long size,
            FileTime modified,
            @Nullable Object identity) {}

    private ModuleFolder() {}

    /** By path within the folder. It stops one file after the limit, and skips what vanishes or cannot be read meanwhile. */
    public static SortedMap<String, Item> list(Path folder) {
        SortedMap<String, Item> files = new TreeMap<>();
        add(folder, "", files, new AtomicInteger());
        return files;
    }

    public static boolean hasSource(Map<String, Item> files) {
        return files.keySet().stream().anyMatch(FileNames::isSource);
    }

    private static void add(Path folder, String prefix, Map<String, Item> files, AtomicInteger folders) {
        if (prefix.split("/").length > DEEPEST || folders.incrementAndGet() > MOST_FILES) {
            return;
        }
        try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
            for (Path entry : entries) {
                String name = FileNames.of(entry);
                if (files.size() <= MOST_FILES && !FileNames.isHidden(name)) {
                    addEntry(entry, prefix + name, files, folders);
                }
            }
        } catch (NoSuchFileException | NotDirectoryException gone) {
            // The next look finds what has taken its place.
        } catch (IOException | DirectoryIteratorException unreadable) {
            // Listed as a file, so that reading it fails with the reason.
            files.put(prefix, new Item(folder, 0, FileTime.fromMillis(0), null));
        }
    }

    private static void addEntry(Path entry, String name, Map<String, Item> files, AtomicInteger folders) {
        BasicFileAttributes attributes;
        try {
            attributes = Files.readAttributes(entry, BasicFileAttributes.class);
        } catch (IOException goneOrLinkToNothing) {
            return;
        }
        String path = attributes.isDirectory() ? name + "/" : name;
        if (LEFT_OUT.matcher(path).matches() && !(attributes.isDirectory() && isPackage(entry, name))) {
            return;
        }
        if (attributes.isDirectory() && !isAProjectsOtherCode(entry, name)) {
            add(entry, path, files, folders);
        } else if (attributes.isRegularFile()) {
            files.put(path, new Item(entry, attributes.size(), attributes.lastModifiedTime(), attributes.fileKey()));
        }
    }

    /** A folder of such a name with no code in it may hold the module's resources. */
    private static boolean isAProjectsOtherCode(Path folder, String name) {
        boolean named = (BESIDE_SOURCES.matcher(FileNames.of(folder)).matches()
                        && Files.isDirectory(folder.resolveSibling("src")))
                || (BESIDE_MAIN.matcher(name).matches() && Files.isDirectory(folder.resolveSibling("main")));
        if (!named) {
            return false;
        }
        try (Stream<Path> below = Files.walk(folder, DEEPEST)) {
            return below.limit(MOST_FILES).anyMatch(file -> FileNames.of(file).matches("(?i).*\\.(java|class)"));
        } catch (IOException | UncheckedIOException unreadable) {
            return true;
        }
    }

    /** A package may be named {@code build} too. */
    private static boolean isPackage(Path folder, String name) {
        String[] names = name.contains("/") || name.equals("node_modules")
                ? null
                : folder.toFile().list();
        return names != null && Stream.of(names).anyMatch(FileNames::isSource);
    }
}
