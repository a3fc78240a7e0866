package org.simsa.deploy.artifact;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.Printable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A copy of a source file or a folder, so that a writer that is still at work cannot change what is compiled. Only the
 * source files are in memory; the rest is in the {@link ArtifactStore}.
 */
final class ModuleSources implements AutoCloseable {
    private static final int MIB = 1024 * 1024;
    private static final int MAX_SOURCE_MIB = 1;
    private static final int MAX_FOLDER_MIB = 64;
    /** The compiler needs many times the size of the text. */
    private static final int HEAP_PER_SOURCE_BYTE = 64;

    private static final Pattern LIBRARY = Pattern.compile("(?i)(libs?/)?[^/]+\\.jar");
    private static final Pattern MODULE_NAME = Pattern.compile(
            "@(?:org\\.simsa\\.api\\.)?ModuleInfo\\s*\\([^)]{0,200}?\\bname\\s*=\\s*\"([^\"\\n]{1,200})\"");
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.deploy");
    private static final String WINDOWS_DEFAULT = "windows-1252";
    private static final Pattern TEST_IMPORT =
            Pattern.compile("\\bimport\\s+(static\\s+)?(org\\.(junit|testng|simsa\\.testkit)|junit|net\\.jqwik)\\.");
    private static final Pattern COMMENT = Pattern.compile("(?m)^\\s*(//|/?\\*).*");

    private final String name;
    private final ArtifactStore store;
    private final SortedMap<String, byte[]> sources = new TreeMap<>();
    /** The copies of the jars at the top and in {@code lib/}, by path. */
    final SortedMap<String, Path> libraries = new TreeMap<>();

    private @Nullable Path resources;

    /** @param name the file's or the folder's */
    ModuleSources(String name, ArtifactStore store) {
        this.name = name;
        this.store = store;
    }

    /** Makes the copy, and adds all of it to the digest. */
    void read(Path path, MessageDigest digest) throws IOException, DeployException {
        if (!FileNames.isFolder(name)) {
            readSource(name, path, digest);
            return;
        }
        SortedMap<String, ModuleFolder.Item> listed = ModuleFolder.list(path);
        requireWithinLimits(listed);
        Map<String, String> pathsInBundle = pathsInBundle(listed);
        resources = store.newFile();
        try (ZipOutputStream zip = new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(resources)))) {
            zip.setLevel(Deflater.NO_COMPRESSION);
            for (Map.Entry<String, ModuleFolder.Item> file : listed.entrySet()) {
                String inFolder = file.getKey();
                ModuleFolder.Item item = file.getValue();
                digest.update((inFolder + "\0" + item.size() + "\0").getBytes(UTF_8));
                if (FileNames.isSource(inFolder)) {
                    readSource(inFolder, item.path(), digest);
                } else if (LIBRARY.matcher(inFolder).matches()) {
                    Path jar = store.newFile();
                    libraries.put(inFolder, jar);
                    try (OutputStream out = Files.newOutputStream(jar)) {
                        copy(item, out, digest);
                    }
                } else if (inFolder.equals(pathsInBundle.get(pathInBundle(inFolder)))) {
                    zip.putNextEntry(new ZipEntry(pathInBundle(inFolder)));
                    copy(item, zip, digest);
                } else {
                    copy(item, OutputStream.nullOutputStream(), digest);
                }
            }
        }
    }

    private static void requireWithinLimits(Map<String, ModuleFolder.Item> listed) throws DeployException {
        if (listed.size() > ModuleFolder.MOST_FILES) {
            throw new DeployException("it holds more than " + ModuleFolder.MOST_FILES + " files, which is the limit.");
        }
        if (!ModuleFolder.hasSource(listed)) {
            throw new DeployException("it holds no .java file.");
        }
        if (listed.values().stream().mapToLong(ModuleFolder.Item::size).sum() > (long) MAX_FOLDER_MIB * MIB) {
            throw new DeployException("it holds more than " + MAX_FOLDER_MIB + " MiB, which is the limit.");
        }
        long text = listed.entrySet().stream()
                .filter(file -> FileNames.isSource(file.getKey()))
                .mapToLong(file -> Math.min(file.getValue().size(), (long) MAX_SOURCE_MIB * MIB))
                .sum();
        long most = Math.max((long) MAX_SOURCE_MIB * MIB, Runtime.getRuntime().maxMemory() / HEAP_PER_SOURCE_BYTE);
        if (text > most) {
            throw new DeployException("its .java files hold more than " + most / 1024 + " KiB, which is the limit with"
                    + " this heap. Give Java more memory with -Xmx, or deploy a jar.");
        }
    }

    /** For each path in the bundle, the file that takes it. The bundle has a manifest of its own. */
    private static Map<String, String> pathsInBundle(SortedMap<String, ModuleFolder.Item> listed) {
        Map<String, String> files = new TreeMap<>();
        listed.keySet().forEach(path -> files.put(pathInBundle(path), path));
        files.keySet().removeIf("META-INF/MANIFEST.MF"::equalsIgnoreCase);
        return files;
    }

    private static String pathInBundle(String inFolder) {
        return inFolder.replaceFirst("^src/main/resources/", "");
    }

    private void readSource(String path, Path file, MessageDigest digest) throws IOException, DeployException {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(MAX_SOURCE_MIB * MIB + 1);
            if (bytes.length > MAX_SOURCE_MIB * MIB) {
                throw new DeployException((FileNames.isFolder(name) ? Printable.of(path) : "the file")
                        + " is larger than " + MAX_SOURCE_MIB + " MiB, which is the limit.");
            }
            digest.update(bytes);
            sources.put(path, bytes);
        }
    }

    /** No more than was listed, so the limit holds. A file that has grown since is read again as a change. */
    private static void copy(ModuleFolder.Item item, OutputStream out, MessageDigest digest) throws IOException {
        try (InputStream in = Files.newInputStream(item.path())) {
            byte[] buffer = new byte[16 * 1024];
            long left = item.size();
            for (int count = in.read(buffer); count > 0 && left > 0; count = in.read(buffer)) {
                int taken = (int) Math.min(count, left);
                digest.update(buffer, 0, taken);
                out.write(buffer, 0, taken);
                left -= taken;
            }
        }
    }

    /** The text of each source file, by the name that error messages give it. It may log a warning for each. */
    Map<String, String> texts() {
        Map<String, String> texts = new TreeMap<>();
        sources.forEach((path, bytes) -> {
            String shown = FileNames.isFolder(name) ? name + path : path;
            texts.put(shown, decode(bytes, shown));
        });
        texts.keySet().removeAll(testsAmong(texts));
        return texts;
    }

    /** The name in {@code @ModuleInfo}, as far as it can be told without compiling. */
    static Optional<String> moduleNameIn(Map<String, String> texts) {
        return texts.values().stream()
                .flatMap(text -> MODULE_NAME.matcher(text).results())
                .map(match -> match.group(1))
                .findFirst();
    }

    /** A zip of a folder's other files, by their path in the bundle. */
    @Nullable
    Path resources() {
        return resources;
    }

    /** What cannot be deleted now goes when the store is next tidied. */
    @Override
    public void close() {
        libraries.values().forEach(copy -> copy.toFile().delete());
        if (resources != null) {
            resources.toFile().delete();
        }
    }

    /** Reads a source file in whichever encoding its editor chose. */
    static String decode(byte[] bytes, String fileName) {
        String text;
        try {
            text = markedCharset(bytes)
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes))
                    .toString();
        } catch (CharacterCodingException e) {
            LOG.warn(
                    "{} is not UTF-8, so it is read as {}. If its letters come out wrong, save it as UTF-8.",
                    Printable.of(fileName),
                    WINDOWS_DEFAULT);
            text = new String(bytes, Charset.forName(WINDOWS_DEFAULT));
        }
        return text.replaceFirst("^\uFEFF+", "").replace("\r\n", "\n").replace('\r', '\n');
    }

    /** Source starts with an ASCII character, so even without a byte-order mark the zero bytes tell. */
    private static Charset markedCharset(byte[] bytes) {
        String start = HexFormat.of().formatHex(bytes, 0, Math.min(bytes.length, 4));
        if (start.matches("fffe0000|..000000")) {
            return Charset.forName("UTF-32LE");
        }
        if (start.startsWith("0000")) {
            return Charset.forName("UTF-32BE");
        }
        if (start.matches("(fffe|..00).*")) {
            return StandardCharsets.UTF_16LE;
        }
        return start.matches("(feff|00).*") ? StandardCharsets.UTF_16BE : UTF_8;
    }

    /**
     * The files that import a test library, since no folder's name need tell tests apart.
     * None if the module is one or uses one, as a grader might.
     */
    static Set<String> testsAmong(Map<String, String> texts) {
        Set<String> tests = new HashSet<>();
        texts.forEach((name, text) -> {
            if (TEST_IMPORT.matcher(text).find()) {
                tests.add(name);
            }
        });
        if (tests.isEmpty()) {
            return tests;
        }
        List<String> others = texts.entrySet().stream()
                .filter(file -> !tests.contains(file.getKey()))
                .map(file -> COMMENT.matcher(file.getValue()).replaceAll(""))
                .toList();
        boolean needed = others.stream().noneMatch(text -> text.contains("ModuleInfo"))
                || tests.stream()
                        .map(name -> name.substring(name.lastIndexOf('/') + 1, name.length() - ".java".length()))
                        .map(type -> Pattern.compile("\\b" + Pattern.quote(type) + "\\b"))
                        .anyMatch(type -> others.stream().anyMatch(type.asPredicate()));
        return needed ? Set.of() : tests;
    }
}
