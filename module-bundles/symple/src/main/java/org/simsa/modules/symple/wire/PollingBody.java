package org.simsa.modules.symple.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.simsa.common.hosted.HeapShare;

/** Several Engine.IO packets in one HTTP body. */
public final class PollingBody {
    private static final String SEPARATOR = "\u001e";
    private static final int MAX_LENGTH_DIGITS = 8;

    private PollingBody() {}

    /** Engine.IO 4 puts a separator between packets; 3 puts the length of each, in UTF-16 units, before it. */
    public static String join(SympleDialect dialect, List<String> packets) {
        return dialect == SympleDialect.SIO4
                ? String.join(SEPARATOR, packets)
                : packets.stream().map(packet -> packet.length() + ":" + packet).collect(Collectors.joining());
    }

    /** Socket.IO 1 decodes a body twice and 2 once, so only JSON's escapes reach both unchanged. */
    public static String readableBy(SympleDialect dialect, String packet) {
        if (dialect == SympleDialect.SIO4 || !packet.startsWith("4")) {
            return packet;
        }
        StringBuilder ascii = new StringBuilder(packet.length());
        for (char c : packet.toCharArray()) {
            if (c < 0x80) {
                ascii.append(c);
            } else {
                ascii.append("\\u").append(HexFormat.of().toHexDigits(c));
            }
        }
        return ascii.toString();
    }

    /** The text of which these characters are the UTF-8 bytes; empty if they are not. */
    public static Optional<String> decodedAgain(String packet) {
        try {
            return Optional.of(UTF_8.newDecoder()
                    .decode(ISO_8859_1.newEncoder().encode(CharBuffer.wrap(packet)))
                    .toString());
        } catch (CharacterCodingException encodedOnce) {
            return Optional.empty();
        }
    }

    /**
     * Empty if the body is malformed.
     *
     * @throws SympleRejection if it has too many packets
     */
    public static Optional<List<String>> split(SympleDialect dialect, String body) {
        List<String> packets = dialect == SympleDialect.SIO4
                ? List.of(body.split(SEPARATOR, HeapShare.MOST_PARTS + 1))
                : splitByLength(body);
        if (packets.size() > HeapShare.MOST_PARTS) {
            throw new SympleRejection(
                    413, "A body may have " + HeapShare.MOST_PARTS + " packets with this heap (-Xmx in JAVA_OPTS).");
        }
        return !packets.isEmpty() && packets.stream().allMatch(PollingBody::hasType)
                ? Optional.of(packets)
                : Optional.empty();
    }

    private static boolean hasType(String packet) {
        return !packet.isEmpty() && "0123456b".indexOf(packet.charAt(0)) >= 0;
    }

    private static List<String> splitByLength(String body) {
        List<String> packets = new ArrayList<>();
        int at = 0;
        while (at < body.length() && packets.size() <= HeapShare.MOST_PARTS) {
            int colon = body.indexOf(':', at);
            if (colon <= at
                    || colon - at > MAX_LENGTH_DIGITS
                    || !body.substring(at, colon).chars().allMatch(c -> c >= '0' && c <= '9')) {
                return List.of();
            }
            at = colon + 1 + Integer.parseInt(body, at, colon, 10);
            if (at > body.length()) {
                return List.of();
            }
            packets.add(body.substring(colon + 1, at));
        }
        return packets;
    }
}
