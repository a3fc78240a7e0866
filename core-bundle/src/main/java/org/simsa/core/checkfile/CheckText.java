package org.simsa.core.checkfile;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.Base64;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;
import org.simsa.core.typed.JsonMismatch;
import org.simsa.core.typed.JsonText;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.Stacks;

/** How values are spelt in a check's lines, both ways. */
public final class CheckText {
    public static final String EVERYONE = "everyone";
    public static final String ANY_TEXT = "...";

    static final String BASE64 = "base64:";
    private static final int LONGEST_QUOTE = 40;
    private static final Pattern PLAIN_NAME = Pattern.compile("[\\p{L}\\p{N}_][\\p{L}\\p{N}_.:-]*");

    private static final Pattern BEFORE_A_LINE_NUMBER =
            Pattern.compile("(?<=\\.java):\\d|[\\p{C}\\u2028\\u2029]|\\.\\.\\.");

    private CheckText() {}

    /** Also the spaces that word processors put in, and a byte-order mark where files were joined. */
    static boolean isSpace(char c) {
        return c <= ' ' ? Character.isWhitespace(c) : c > '~' && (Character.isSpaceChar(c) || c == '\ufeff');
    }

    public static String strip(String text) {
        int start = 0;
        int end = text.length();
        while (start < end && isSpace(text.charAt(start))) {
            start++;
        }
        while (end > start && isSpace(text.charAt(end - 1))) {
            end--;
        }
        return text.substring(start, end);
    }

    /** @throws LineError if the text is not one JSON value */
    public static @Nullable Object parse(String json) {
        try {
            return JsonText.readView(json);
        } catch (JsonMismatch wrong) {
            boolean curly = json.contains("\u201c") || json.contains("\u201d");
            throw new LineError(wrong.getMessage() + (curly ? " Write straight quotes, not curly ones." : ""));
        }
    }

    /** On one line, and with nothing that acts on a terminal. */
    public static String json(@Nullable Object tree) {
        return Printable.of(JsonText.write(tree).text());
    }

    static Message bytesOf(String text) {
        if (text.startsWith("\"")) {
            return Message.of((String) requireNonNull(parse(text)));
        }
        try {
            return text.startsWith(BASE64)
                    ? Message.of(Base64.getDecoder().decode(text.substring(BASE64.length())))
                    : Message.of(text);
        } catch (IllegalArgumentException damaged) {
            throw new LineError("What follows " + BASE64 + " is not Base64.");
        }
    }

    /** As a JSON string, or in Base64 if they are not UTF-8. */
    public static String bytes(Message message) {
        String text = message.text();
        return Message.of(text).equals(message) ? json(text) : base64(message.bytes());
    }

    public static String base64(byte[] bytes) {
        return BASE64 + Base64.getEncoder().encodeToString(bytes);
    }

    public static String value(Optional<Message> value) {
        return value.map(CheckText::bytes).orElse("null");
    }

    /** Whether the payload reads back the same after {@code >} or {@code <}. */
    private static boolean canStandAsText(Message message) {
        String text = message.text();
        return !text.isEmpty()
                && strip(text).equals(text)
                && !text.contains(ANY_TEXT)
                && Printable.of(text).equals(text)
                && Message.of(text).equals(message);
    }

    /** What follows a name for a payload that it sends or hears. */
    public static String payload(boolean sends, Message message) {
        return canStandAsText(message)
                ? (sends ? Verb.SAYS : Verb.READS).words() + " " + message.text()
                : " " + (sends ? Verb.SENDS : Verb.HEARS).words() + " " + bytes(message);
    }

    /** A player's or a room's, in quotes where it could be misread. */
    public static String name(String name) {
        boolean reserved = name.equalsIgnoreCase(EVERYONE) || name.equalsIgnoreCase("with");
        return PLAIN_NAME.matcher(name).matches() && !reserved ? name : json(name);
    }

    public static String duration(Duration time) {
        if (time.getNano() == 0) {
            return time.getSeconds() + "s";
        }
        return BigDecimal.valueOf(time.getSeconds())
                        .movePointRight(3)
                        .add(BigDecimal.valueOf(time.getNano(), 6))
                        .stripTrailingZeros()
                        .toPlainString()
                + "ms";
    }

    /** The words after "module" for something that a module has done. Each {@code %s} stands for a value. */
    public static String effect(String what, Object[] values) {
        StringBuilder text = new StringBuilder();
        int from = 0;
        for (Object value : values) {
            int place = what.indexOf("%s", from);
            text.append(what, from, place);
            if (value instanceof Duration time) {
                text.append(duration(time));
            } else if (value instanceof Message message) {
                text.append(bytes(message));
            } else {
                text.append(value instanceof String ? json(value) : value);
            }
            from = place + 2;
        }
        return text.append(what, from, what.length()).toString();
    }

    /** A client may have sent options that are no JSON, or that have line breaks. */
    public static String options(String options) {
        try {
            parse(options);
            return canStandAsText(Message.of(options)) ? options : base64(options.getBytes(UTF_8));
        } catch (LineError notJson) {
            return base64(options.getBytes(UTF_8));
        }
    }

    /** What follows "is refused" for this reason: its start, without a line's number, which an edit would move. */
    public static String reason(String reason) {
        String start = strip(BEFORE_A_LINE_NUMBER.split(reason, 2)[0]);
        return start.isEmpty() ? "" : " " + start;
    }

    /** A sentence for a module that is using this now, on this thread. */
    public static String unreplayable(String what) {
        return "The module uses " + what + Stacks.place(new Throwable().getStackTrace())
                + ", which cannot be replayed.";
    }

    /** The start of a user's text, for a sentence. */
    public static String quoted(String text) {
        return "'" + Printable.of(text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text)
                + "'";
    }
}
