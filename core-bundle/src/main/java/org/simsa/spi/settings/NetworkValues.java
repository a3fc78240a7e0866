package org.simsa.spi.settings;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Parsers for addresses and origins. Each gives the one spelling that can match, or refuses. */
final class NetworkValues {
    private static final String OCTET = "(?:25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";
    private static final String IPV4 = OCTET + "(?:\\." + OCTET + "){3}";
    private static final Pattern RANGE = Pattern.compile("\\[?([0-9a-f:.]+)]?(?:/(\\d{1,3}))?");
    private static final Pattern ORIGIN = Pattern.compile(
            "(?:([a-z][a-z0-9+.-]*)://)?((?:\\*\\.)?[\\w-]+(?:\\.[\\w-]+)*\\.?|\\[[0-9a-f:.]+])(?::(\\d{1,5}))?(?:[/?#].*)?");

    private NetworkValues() {}

    /** Ranges as ADDRESS/BITS. */
    static List<String> ranges(String text) {
        return Values.listOf(Values.text()).apply(text.toLowerCase(Locale.ROOT)).stream()
                .flatMap(entry ->
                        entry.equals("localhost") ? Stream.of("127.0.0.0/8", "::1/128") : Stream.of(range(entry)))
                .toList();
    }

    private static String range(String entry) {
        Matcher parts = RANGE.matcher(entry.replaceFirst("^::ffff:(?=" + IPV4 + "$)", ""));
        if (parts.matches()) {
            String address = parts.group(1);
            int most = address.matches(IPV4) ? 32 : isIpv6(address) ? 128 : -1;
            int bits = parts.group(2) == null ? most : Integer.parseInt(parts.group(2));
            if (most > 0 && bits <= most) {
                return address + "/" + bits;
            }
        }
        throw new IllegalArgumentException("a comma list of IP addresses, ranges such as 10.0.0.0/8, or localhost");
    }

    private static boolean isIpv6(String address) {
        String[] halves = address.split("::", -1);
        List<String> groups = Stream.of(halves)
                .filter(half -> !half.isEmpty())
                .flatMap(half -> Stream.of(half.split(":", -1)))
                .toList();
        return groups.stream().allMatch(group -> group.matches("[0-9a-f]{1,4}"))
                && (halves.length == 1 ? groups.size() == 8 : halves.length == 2 && groups.size() < 8);
    }

    /** Origins as a browser writes them. An entry with no scheme stands for both http and https. */
    static List<String> origins(String text) {
        return Values.listOf(Values.text()).apply(text.toLowerCase(Locale.ROOT)).stream()
                .flatMap(NetworkValues::origin)
                .toList();
    }

    private static Stream<String> origin(String entry) {
        if (entry.equals("*")) {
            return Stream.of(entry);
        }
        if (entry.equals("null") || entry.startsWith("file:")) {
            return Stream.of("null", "file://");
        }
        Matcher parts = ORIGIN.matcher(entry);
        if (!parts.matches() || (parts.group(3) != null && Integer.parseInt(parts.group(3)) > 65_535)) {
            throw new IllegalArgumentException(
                    "a comma list of origins in ASCII, such as https://example.org or https://*.example.org:8443, or null or *");
        }
        String port = parts.group(3) == null ? "" : ":" + Integer.parseInt(parts.group(3));
        return (parts.group(1) == null ? Stream.of("http", "https") : Stream.of(parts.group(1)))
                .map(scheme -> scheme + "://" + parts.group(2)
                        + (Set.of("http:80", "https:443").contains(scheme + port) ? "" : port));
    }
}
