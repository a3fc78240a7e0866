package org.simsa.deploy.artifact;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.simsa.spi.Printable;

/**
 * A source file or a folder, read into memory, so that a writer that is still at work cannot change what is compiled.
 *
 * @param name the file's or the folder's
 * @param files by path
 */
record ModuleSources(String name, SortedMap<String, byte[]> files) {
    private static final int MIB = 1024 * 1024;
    private static final int MAX_SOURCE_MIB = 1;
    private static final int MAX_FOLDER_MIB = 64;
    private static final Pattern LIBRARY = Pattern.compile("(?i)(libs?/)?[^/]+\\.jar");

    static ModuleSources read(Path path, String name) throws IOException, DeployException {
        SortedMap<String, byte[]> files = new TreeMap<>();
        if (!FileNames.isFolder(name)) {
            files.put(name, readAtMost(path, MAX_SOURCE_MIB, "the file"));
            return new ModuleSources(name, files);
        }
        SortedMap<String, ModuleFolder.Item> listed = ModuleFolder.list(path);
        if (listed.size() > ModuleFolder.MOST_FILES) {
            throw new DeployException("it holds more than " + ModuleFolder.MOST_FILES + " files, which is the limit.");
        }
        if (!ModuleFolder.hasSource(listed)) {
            throw new DeployException("it holds no .java file.");
        }
        if (listed.values().stream().mapToLong(ModuleFolder.Item::size).sum() > (long) MAX_FOLDER_MIB * MIB) {
            throw new DeployException("it holds more than " + MAX_FOLDER_MIB + " MiB, which is the limit.");
        }
        for (Map.Entry<String, ModuleFolder.Item> file : listed.entrySet()) {
            int limit = FileNames.isSource(file.getKey()) ? MAX_SOURCE_MIB : MAX_FOLDER_MIB;
            files.put(file.getKey(), readAtMost(file.getValue().path(), limit, Printable.of(file.getKey())));
        }
        return new ModuleSources(name, files);
    }

    private static byte[] readAtMost(Path file, int mib, String subject) throws IOException, DeployException {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(mib * MIB + 1);
            if (bytes.length > mib * MIB) {
                throw new DeployException(subject + " is larger than " + mib + " MiB, which is the limit.");
            }
            return bytes;
        }
    }

    void addTo(MessageDigest digest) {
        files.forEach((path, bytes) -> {
            if (FileNames.isFolder(name)) {
                digest.update((path + "\0" + bytes.length + "\0").getBytes(UTF_8));
            }
            digest.update(bytes);
        });
    }

    /** The text of each source file, by the name that error messages give it. It may log a warning for each. */
    Map<String, String> texts() {
        Map<String, String> texts = new TreeMap<>();
        files.forEach((path, bytes) -> {
            if (FileNames.isSource(path)) {
                String shown = FileNames.isFolder(name) ? name + path : path;
                texts.put(shown, SourceText.decode(bytes, shown));
            }
        });
        return texts;
    }

    /** The jars at the top and in {@code lib/}, by path. */
    Map<String, byte[]> libraries() {
        Map<String, byte[]> jars = new TreeMap<>(files);
        jars.keySet().removeIf(LIBRARY.asMatchPredicate().negate());
        return jars;
    }

    /** All other files, by their path in the bundle. */
    Map<String, byte[]> resources() {
        Map<String, byte[]> resources = new TreeMap<>();
        files.forEach((path, bytes) -> {
            if (!FileNames.isSource(path)
                    && !LIBRARY.matcher(path).matches()
                    && !path.equalsIgnoreCase("META-INF/MANIFEST.MF")) {
                resources.put(path.replaceFirst("^src/main/resources/", ""), bytes);
            }
        });
        return resources;
    }
}
