package org.simsa.classroom.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;

/** The files of one version of a project, by path. No path can leave a folder that they are written to, on any system. */
public record PushedFiles(SortedMap<String, byte[]> byPath) {

    public static final int MOST_FILES = 500;

    private static final int LONGEST_PATH = 200;
    private static final Pattern FORBIDDEN = Pattern.compile("[\\\\:*?\"<>|\\p{Cc}\\p{Cs}]");
    private static final Pattern DEVICE = Pattern.compile("(?i)(con|prn|aux|nul|com\\d|lpt\\d)(\\..*)?");

    /** Checks the files of a push. */
    static PushedFiles of(SortedMap<String, byte[]> files) {
        if (files.isEmpty()) {
            throw new ClassFailure(400, "The push holds no file. Send {\"files\":{\"PATH\":\"TEXT\"}}.");
        }

        checkPaths(files.keySet());
        return new PushedFiles(files);
    }

    public static ClassFailure tooLarge(long mostBytes) {
        return new ClassFailure(
                413, "A push may hold " + MOST_FILES + " files and " + mostBytes + " bytes (class.project-size).");
    }

    private static void checkPaths(Set<String> paths) {
        NavigableSet<String> folded = new TreeSet<>();
        for (String path : paths) {
            if (path.getBytes(UTF_8).length > LONGEST_PATH) {
                throw badPath(path, "is longer than " + LONGEST_PATH + " bytes");
            }
            if (FORBIDDEN.matcher(path).find()
                    || !Stream.of(path.split("/", -1)).allMatch(PushedFiles::isPlainName)) {
                throw badPath(path, "must be relative, with / between plain names that Windows allows too");
            }
            if (!folded.add(Names.fold(path))) {
                throw badPath(path, "differs from another only in letter case");
            }
        }
        for (String path : folded) {
            if (Objects.requireNonNullElse(folded.ceiling(path + "/"), "").startsWith(path + "/")) {
                throw badPath(path, "is both a file and a folder");
            }
        }
    }

    /** Windows drops a dot or a space at the end, and takes some names for devices. */
    public static boolean isPlainName(String name) {
        return !name.isEmpty()
                && !name.endsWith(".")
                && !name.endsWith(" ")
                && !DEVICE.matcher(name).matches();
    }

    static ClassFailure badPath(String path, String problem) {
        return new ClassFailure(
                400,
                "The path '" + Printable.of(path.substring(0, Math.min(path.length(), LONGEST_PATH))) + "' " + problem
                        + ".");
    }

    public static Optional<String> textOf(byte[] bytes) {
        String text = new String(bytes, UTF_8);
        return Optional.of(text).filter(same -> text.indexOf(0) < 0 && Arrays.equals(text.getBytes(UTF_8), bytes));
    }

    public boolean isSameAs(PushedFiles other) {
        return byPath.keySet().equals(other.byPath.keySet())
                && byPath.keySet().stream().allMatch(path -> Arrays.equals(byPath.get(path), other.byPath.get(path)));
    }

    public byte[] toZip() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (Map.Entry<String, byte[]> file : byPath.entrySet()) {
                zip.putNextEntry(new ZipEntry(file.getKey()));
                zip.write(file.getValue());
            }
        }
        return bytes.toByteArray();
    }

    /** For what {@link #toZip} made. It checks each file against its checksum. */
    public static PushedFiles fromZip(byte[] bytes) throws IOException {
        SortedMap<String, byte[]> files = new TreeMap<>();
        try (ZipInputStream zip = new ZipInputStream(new ByteArrayInputStream(bytes))) {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                files.put(entry.getName(), zip.readAllBytes());
            }
        } catch (IllegalArgumentException e) {
            throw new IOException("a file's name is not UTF-8", e);
        }
        // The stream takes a damaged header for the end. The archive's last 22 bytes say how many files it has.
        if (bytes.length < 22
                || ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getShort(bytes.length - 12) != files.size()) {
            throw new IOException("some of its files are missing");
        }
        return new PushedFiles(files);
    }
}
