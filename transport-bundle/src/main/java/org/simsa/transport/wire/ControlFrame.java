package org.simsa.transport.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A frame other than a message, with its values trimmed.
 *
 * @param text what a frame without children holds
 * @param children by upper-case tag
 */
public record ControlFrame(FrameKind kind, String text, Map<String, String> children) {
    /** Stands for a number too large to be anyone's id. */
    public static final int NO_SUCH_ID = -1;

    private static final Pattern NUMBER = Pattern.compile("-?[0-9]{1,30}");

    static ControlFrame parse(FrameKind kind, byte[] bytes, int from, int to) throws MalformedFrame {
        if (kind.children.isEmpty()) {
            return new ControlFrame(kind, value(bytes, from, to), Map.of());
        }
        Map<String, String> children = new HashMap<>();
        for (int at = Ascii.skipBlanks(bytes, from, to); at < to; at = Ascii.skipBlanks(bytes, at, to)) {
            String child = childAt(kind, bytes, at, to);
            byte[] closing = Ascii.bytes("</" + child.toLowerCase(Locale.ROOT) + ">");
            int start = at + child.length() + 2;
            int end = start;
            while (!Ascii.matches(bytes, end, to, closing)) {
                if (++end >= to) {
                    throw new MalformedFrame(child + " in " + kind + " has no closing tag");
                }
            }
            if (children.put(child, value(bytes, start, end)) != null) {
                throw new MalformedFrame(kind + " holds " + child + " twice");
            }
            at = end + closing.length;
        }
        return new ControlFrame(kind, "", children);
    }

    private static String childAt(FrameKind kind, byte[] bytes, int at, int to) throws MalformedFrame {
        for (String child : kind.children) {
            if (Ascii.matches(bytes, at, to, Ascii.bytes("<" + child.toLowerCase(Locale.ROOT) + ">"))) {
                return child;
            }
        }
        String found = new String(bytes, at, Math.min(to - at, 200), UTF_8);
        throw new MalformedFrame("expected one of " + String.join(", ", kind.children) + " in " + kind + " but found "
                + MalformedFrame.quote(found));
    }

    private static String value(byte[] bytes, int from, int to) throws MalformedFrame {
        int start = Ascii.skipBlanks(bytes, from, to);
        int end = to;
        while (end > start && Ascii.isBlank(bytes[end - 1])) {
            end--;
        }
        try {
            return UTF_8.newDecoder()
                    .decode(ByteBuffer.wrap(bytes, start, end - start))
                    .toString();
        } catch (CharacterCodingException notUtf8) {
            throw new MalformedFrame("a value is not UTF-8; set your terminal or program to that encoding");
        }
    }

    public String required(String child) throws MalformedFrame {
        String value = children.get(child);
        if (value == null) {
            throw new MalformedFrame(kind + " needs " + child + " on this port");
        }
        return value;
    }

    /** Empty if the child is absent or blank. */
    public Optional<String> optional(String child) {
        return Optional.ofNullable(children.get(child)).filter(value -> !value.isEmpty());
    }

    public int id(String child) throws MalformedFrame {
        return id(child, required(child));
    }

    /** Whether the child is 1. It may also be 0, or absent. */
    public boolean flag(String child) throws MalformedFrame {
        String value = optional(child).orElse("0");
        if (!value.matches("[01]")) {
            throw new MalformedFrame(child + " must be 1 or 0, not " + MalformedFrame.quote(value));
        }
        return value.equals("1");
    }

    public static long count(String what, String digits) throws MalformedFrame {
        if (!digits.matches("[0-9]{1,18}")) {
            throw new MalformedFrame(what + " must be a count of frames, not " + MalformedFrame.quote(digits));
        }
        return Long.parseLong(digits);
    }

    /** A key that does not fit is merely wrong. */
    public OptionalInt key() throws MalformedFrame {
        Optional<String> key = optional("KEY");
        return key.isEmpty() ? OptionalInt.empty() : OptionalInt.of(id("KEY", key.get()));
    }

    /** The trimmed entries of the comma list that this frame holds. */
    public List<String> list(int mostEntries) throws MalformedFrame {
        String[] entries = text.split(",", mostEntries + 1);
        if (entries.length > mostEntries) {
            throw new MalformedFrame(kind + " may list " + mostEntries + " entries (limit.ids)");
        }
        List<String> trimmed = Stream.of(entries).map(String::trim).toList();
        if (trimmed.contains("")) {
            throw new MalformedFrame(kind + " needs a value, or several with commas between them");
        }
        return trimmed;
    }

    public static int id(String what, String digits) throws MalformedFrame {
        if (!NUMBER.matcher(digits).matches()) {
            throw new MalformedFrame(what + " must be a number, not " + MalformedFrame.quote(digits));
        }
        try {
            return Integer.parseInt(digits);
        } catch (NumberFormatException tooLarge) {
            return NO_SUCH_ID;
        }
    }
}
