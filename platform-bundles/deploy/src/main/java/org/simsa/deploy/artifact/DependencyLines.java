package org.simsa.deploy.artifact;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.Printable;

/** Reads the {@code //DEPS} lines of source files. */
public final class DependencyLines {
    private static final int MOST = 100;
    private static final Pattern LINE = Pattern.compile("[ \\t]*//[ \\t]?DEPS(?:[ \\t\u00a0]+(.*))?");
    private static final String PART = "[A-Za-z0-9_][\\w.+-]{0,99}";
    private static final Pattern COORDINATES =
            Pattern.compile("P:P(?:(?<version>:P)(?::P)?|::P)?(?:@jar|@fatjar|@pom)?".replace("P", PART));

    private DependencyLines() {}

    /**
     * Each as {@code group:artifact[:version][:classifier][@type]}, in the order written. The version may be missing, or
     * empty before a classifier, only if there is a BOM, which has the type {@code pom}. The server's own are left out, since a
     * module must use the server's copy of the API.
     *
     * @param texts by file name
     */
    public static List<String> in(Map<String, String> texts) throws DeployException {
        Set<String> found = new LinkedHashSet<>();
        boolean hasBom = texts.values().stream()
                .flatMap(String::lines)
                .anyMatch(line -> LINE.matcher(line).matches() && line.matches("[^:]*:.*:\\S*@pom\\b.*"));
        for (Map.Entry<String, String> file : texts.entrySet()) {
            List<String> lines = file.getValue().lines().toList();
            for (int i = 0; i < lines.size(); i++) {
                Matcher line = LINE.matcher(lines.get(i));
                if (line.matches() && isDirective(lines.get(i), line.group(1), hasBom)) {
                    add(Objects.requireNonNullElse(line.group(1), ""), file.getKey() + ":" + (i + 1), hasBom, found);
                }
            }
        }
        if (found.size() > MOST) {
            throw new DeployException("its //DEPS lines name more than " + MOST + " libraries, which is the limit.");
        }
        found.removeIf(coordinates -> coordinates.startsWith("org.simsa:"));
        return List.copyOf(found);
    }

    /** Formatters put a space after the slashes, but so does a comment that merely starts with the word. */
    private static boolean isDirective(String line, @Nullable String rest, boolean hasBom) {
        return line.strip().startsWith("//DEPS")
                || (rest != null && rest.matches(hasBom ? "\\S+:\\S+.*" : "\\S+:\\S+:.*"));
    }

    private static void add(String words, String place, boolean hasBom, Set<String> found) throws DeployException {
        for (String word : words.replaceFirst("//.*", "").strip().split("[\\s,;\u00a0]+")) {
            Matcher parts = COORDINATES.matcher(word);
            boolean wellFormed = parts.matches();
            if (!wellFormed || (parts.group("version") == null && !hasBom)) {
                String hint =
                        wellFormed ? " Only a BOM, named as group:artifact:version@pom, can supply the version." : "";
                throw new DeployException(Printable.of(place + ": //DEPS needs group:artifact:version, such as"
                        + " com.google.code.gson:gson:2.11.0, and not '" + word + "'." + hint));
            }
            found.add(word.replace("@jar", ""));
        }
    }
}
