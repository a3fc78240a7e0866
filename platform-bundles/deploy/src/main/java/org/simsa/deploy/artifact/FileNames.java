package org.simsa.deploy.artifact;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.osgi.framework.Version;

/** What a file's name says about it. */
public final class FileNames {
    /** A long number without a dot is more likely a student's number than a version. */
    private static final Pattern VERSIONED =
            Pattern.compile("(.+?)[-_ ]v?(\\d{1,9}(?:\\.\\d{1,9}){1,2}|\\d{1,3})(?:[-._].*)?");

    private static final Pattern MISNAMED = Pattern.compile(".+\\.(java\\.txt|jar\\.zip|class)");

    private FileNames() {}

    /** False for notes, and for the hidden, backup and partial files of editors and browsers. */
    public static boolean isMeantForDeployment(String name) {
        return !isHidden(name)
                && (isCompiled(name)
                        || isJar(name)
                        || MISNAMED.matcher(lower(name)).matches());
    }

    public static boolean isSource(String name) {
        return lower(name).endsWith(".java");
    }

    /** A folder's name ends with a slash. */
    public static boolean isFolder(String name) {
        return name.endsWith("/");
    }

    public static boolean isCompiled(String name) {
        return isSource(name) || isFolder(name);
    }

    public static boolean isHidden(String name) {
        return name.startsWith(".") || name.startsWith("#") || name.startsWith("~");
    }

    /** The last part of a path, without a slash. In an ASCII locale Java garbles other letters, but not in a URI. */
    public static String of(Path path) {
        String name = String.valueOf(path.getFileName());
        return name.indexOf('\uFFFD') < 0
                ? name
                : path.toUri().getPath().replaceAll("/$", "").replaceFirst("(?s).*/", "");
    }

    /** The opposite of {@link #of}. */
    public static Path resolve(Path folder, String name) {
        try {
            return folder.resolve(name);
        } catch (InvalidPathException notInThisLocale) {
            String parent = folder.toUri().toString().replaceAll("/$", "");
            return Path.of(URI.create(parent + "/"
                    + URLEncoder.encode(name.replace("/", ""), UTF_8).replace("+", "%20")));
        }
    }

    public static boolean isJar(String name) {
        return lower(name).endsWith(".jar");
    }

    /** The name without version and extension: {@code chat} for {@code Chat-1.1.jar}. */
    public static String stem(String name) {
        Matcher versioned = VERSIONED.matcher(withoutExtension(name));
        return lower(versioned.matches() ? versioned.group(1) : withoutExtension(name));
    }

    static Optional<Version> version(String name) {
        Matcher versioned = VERSIONED.matcher(withoutExtension(name));
        return versioned.matches() ? Optional.of(new Version(versioned.group(2))) : Optional.empty();
    }

    private static String withoutExtension(String name) {
        int dot = isFolder(name) ? name.length() - 1 : name.lastIndexOf('.');
        return dot < 0 ? name : name.substring(0, dot);
    }

    private static String lower(String name) {
        return name.toLowerCase(Locale.ROOT);
    }
}
