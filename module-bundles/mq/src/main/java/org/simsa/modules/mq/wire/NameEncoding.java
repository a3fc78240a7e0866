package org.simsa.modules.mq.wire;

import java.util.HexFormat;
import java.util.regex.Pattern;

/** Turns the name of an account or module into one word that cannot be taken for a list, a queue or a wildcard. */
public final class NameEncoding {
    private static final Pattern SPECIAL = Pattern.compile("[ %,#*]");
    private static final Pattern ESCAPED = Pattern.compile("%(2[035aAcC])");
    private static final int MAX_QUOTED = 80;

    private NameEncoding() {}

    public static String escape(String name) {
        return SPECIAL.matcher(name)
                .replaceAll(found -> "%"
                        + HexFormat.of().withUpperCase().toHexDigits((byte)
                                found.group().charAt(0)));
    }

    public static String unescape(String word) {
        return ESCAPED.matcher(word).replaceAll(found -> Character.toString(Integer.parseInt(found.group(1), 16)));
    }

    /** A peer's word, short and harmless enough to repeat in an error. */
    public static String quote(String word) {
        String shown = word.length() > MAX_QUOTED ? word.substring(0, MAX_QUOTED) + "..." : word;
        return shown.replaceAll("[\\p{Cntrl}<]", "?");
    }
}
