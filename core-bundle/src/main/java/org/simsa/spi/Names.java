package org.simsa.spi;

import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/** The rules for the names of clients and modules, and for module types. */
public final class Names {
    public static final int MAX_LENGTH = 64;

    /** Spaces, marks with nothing to sit on, format characters, and the Hangul and Braille blanks. */
    private static final Pattern INVISIBLE =
            Pattern.compile("[\\p{Z}\\p{M}\\p{Cf}\\p{Cc}\\u115f\\u1160\\u2800\\u3164\\uffa0]*+");

    private Names() {}

    /**
     * Whether the text shows as more than a blank.
     *
     * @since 1.1
     */
    public static boolean isVisible(String text) {
        return !INVISIBLE.matcher(text).matches();
    }

    /** What is wrong with a name, as the end of a sentence that begins "the name". */
    public static Optional<String> problemWithName(String name) {
        int length = name.codePointCount(0, name.length());
        if (name.isBlank() || length > MAX_LENGTH) {
            return Optional.of("must have 1 to " + MAX_LENGTH + " characters");
        }
        if (name.chars().anyMatch(c -> c == '<' || c == '>' || Character.isISOControl(c))) {
            return Optional.of("must not hold angle brackets or control characters");
        }
        if (!isVisible(name)) {
            return Optional.of("must hold a character that can be seen");
        }
        if (!name.equals(name.trim())) {
            return Optional.of("must not start or end with a space");
        }
        return Optional.empty();
    }

    /** What is wrong with a module type, as the end of a sentence that begins "the type". */
    public static Optional<String> problemWithType(String type) {
        return type.contains(",") ? Optional.of("must not hold a comma") : problemWithName(type);
    }

    /** The name with the suffix, shortened if the two together would be too long. */
    public static String withSuffix(String name, String suffix) {
        int kept = Math.min(name.codePointCount(0, name.length()), MAX_LENGTH - suffix.length());
        return name.substring(0, name.offsetByCodePoints(0, kept)) + suffix;
    }

    /** The form in which names are compared: the same in every letter case and locale. */
    public static String fold(String name) {
        return name.toUpperCase(Locale.ROOT).toLowerCase(Locale.ROOT);
    }
}
