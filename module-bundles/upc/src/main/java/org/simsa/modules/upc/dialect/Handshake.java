package org.simsa.modules.upc.dialect;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The version rule.
 *
 * @param version the server's version in that dialect
 * @param accepted whether the client may stay, which it can without being wholly compatible
 */
public record Handshake(UpcDialect dialect, String version, boolean compatible, boolean accepted) {
    private static final Pattern VERSION = Pattern.compile("0*1\\.(\\d{1,6})(?:\\.(\\d{1,6}))?(?:\\.\\d{1,9})?");

    public static Handshake of(String clientType, String clientVersion) {
        Matcher version = VERSION.matcher(clientVersion.strip());
        int minor = version.matches() ? Integer.parseInt(version.group(1)) : -1;
        if (minor == 6) {
            boolean sameRevision = version.group(2) != null && Integer.parseInt(version.group(2)) == 2;
            return new Handshake(UpcDialect.CLASSIC, "1.6.2", sameRevision, true);
        }
        if (minor >= 8 && minor <= 10) {
            return new Handshake(
                    clientType.startsWith("Orbiter") ? UpcDialect.ORBITER : UpcDialect.MODERN, "1.10.3", true, true);
        }
        return minor > 10
                ? new Handshake(UpcDialect.MODERN, "1.10.3", false, false)
                : new Handshake(UpcDialect.CLASSIC, "1.6.2", false, false);
    }
}
