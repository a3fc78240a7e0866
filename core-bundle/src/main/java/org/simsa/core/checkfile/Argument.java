package org.simsa.core.checkfile;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.settings.Values;

/** The kinds of value that follow a verb. Those that are JSON or text take the rest of the line. */
enum Argument {
    /** One word, or a JSON string. */
    WORD,
    /** A word, unless the line ends or goes on with its options; then it is empty. */
    ROOM,
    /** {@code with JSON}, as text; empty if the line has none. */
    OPTIONS,
    TEXT,
    /** A {@code Message}: a JSON string, {@code base64:...}, or else the text as it is. */
    BYTES,
    /** As {@link #BYTES} in an {@code Optional}, which is empty for {@code null}. */
    VALUE,
    JSON,
    OBJECT,
    LIST,
    NUMBER,
    /** {@code after N}; 0 if the line has none. */
    COUNT,
    DURATION,
    /** Such as {@code 1.25s}, as nanoseconds. */
    SECONDS,
    INSTANT,
    /** Numbers, each perhaps with {@code xN}, as pairs of a number and its count. */
    READINGS;

    private static final int NANO_DIGITS = 9;

    @Nullable
    Object read(LineCursor line) {
        return switch (this) {
            case WORD -> line.requiredWord();
            case ROOM -> line.atEnd() || line.isAt("with") ? "" : line.requiredWord();
            case OPTIONS -> options(line);
            case TEXT -> line.rest();
            case BYTES -> CheckText.bytesOf(required(line));
            case VALUE ->
                Optional.of(required(line)).filter(text -> !text.equals("null")).map(CheckText::bytesOf);
            case JSON -> CheckText.parse(required(line));
            case OBJECT -> ofType(Map.class, line, "a JSON object, such as {\"score\": 3}");
            case LIST -> ofType(List.class, line, "a JSON list");
            case NUMBER -> number(line.requiredWord());
            case COUNT -> line.take("after") ? count(line.requiredWord()) : 0L;
            case DURATION -> duration(line.rest());
            case SECONDS -> nanos(line.rest());
            case INSTANT -> instant(line.rest());
            case READINGS -> readings(line);
        };
    }

    private static String required(LineCursor line) {
        if (line.atEnd()) {
            throw new LineError("A value is missing at the end of the line.");
        }
        return line.rest();
    }

    private static String options(LineCursor line) {
        if (!line.take("with")) {
            return "";
        }
        String json = required(line);
        if (json.startsWith(CheckText.BASE64)) {
            return CheckText.bytesOf(json).text();
        }
        CheckText.parse(json);
        return json;
    }

    private static Object ofType(Class<?> type, LineCursor line, String wanted) {
        Object value = CheckText.parse(required(line));
        if (value == null || !type.isInstance(value)) {
            throw new LineError("This line needs " + wanted + ".");
        }
        return value;
    }

    private static long number(String word) {
        try {
            return Long.parseLong(word);
        } catch (NumberFormatException e) {
            throw new LineError(CheckText.quoted(word) + " is no whole number of up to 18 digits.");
        }
    }

    private static long count(String word) {
        long count = number(word);
        if (count < 0) {
            throw new LineError("A count cannot be negative.");
        }
        return count;
    }

    private static Duration duration(String text) {
        try {
            return Values.time("0").apply(text);
        } catch (IllegalArgumentException wrong) {
            throw new LineError("This line needs " + wrong.getMessage() + ".");
        }
    }

    private static long nanos(String text) {
        try {
            if (text.length() < 30
                    && (text.endsWith("s") || text.endsWith("S"))
                    && text.indexOf('e') < 0
                    && text.indexOf('E') < 0) {
                return new BigDecimal(text.substring(0, text.length() - 1).strip())
                        .movePointRight(NANO_DIGITS)
                        .longValueExact();
            }
        } catch (NumberFormatException | ArithmeticException e) {
            // The sentence below covers these too.
        }
        throw new LineError("This line needs a time in seconds, such as 1.25s.");
    }

    private static Instant instant(String text) {
        try {
            Instant time = Instant.parse(text);
            if (Math.abs(time.getEpochSecond()) < Long.MAX_VALUE / 1_000_000_000) {
                return time;
            }
        } catch (DateTimeException e) {
            // The sentence below covers this too.
        }
        throw new LineError("This line needs a time before the year 2262, such as 2026-01-01T12:00:00Z.");
    }

    private static long[] readings(LineCursor line) {
        LongStream.Builder pairs = LongStream.builder();
        do {
            String[] parts = line.requiredWord().split("x", 2);
            pairs.add(number(parts[0])).add(parts.length == 1 ? 1 : count(parts[1]));
        } while (!line.atEnd());
        return pairs.build().toArray();
    }
}
