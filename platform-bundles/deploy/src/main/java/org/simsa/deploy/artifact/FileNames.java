package org.simsa.deploy.artifact;

import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.osgi.framework.Version;

/** What a file's name says about it. */
public final class FileNames {
    private static final Pattern VERSIONED = Pattern.compile("(.+?)[-_ ]v?(\\d{1,9}(?:\\.\\d{1,9}){0,2})(?:[-._].*)?");
    private static final Pattern MISNAMED = Pattern.compile(".+\\.(java\\.txt|jar\\.zip|class)");

    private FileNames() {}

    /** False for notes, and for the hidden, backup and partial files of editors and browsers. */
    public static boolean isMeantForDeployment(String name) {
        boolean temporary = name.startsWith(".") || name.startsWith("#") || name.startsWith("~");
        return !temporary
                && (isSource(name)
                        || isJar(name)
                        || MISNAMED.matcher(lower(name)).matches());
    }

    public static boolean isSource(String name) {
        return lower(name).endsWith(".java");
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
        int dot = name.lastIndexOf('.');
        return dot < 0 ? name : name.substring(0, dot);
    }

    private static String lower(String name) {
        return name.toLowerCase(Locale.ROOT);
    }
}
