package org.simsa.spi.settings;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Parsers for the kinds of value that settings have. */
public final class Values {
    private static final Pattern AMOUNT = Pattern.compile("(\\d{1,12}(?:\\.\\d{1,6})?)\\s*([A-Za-z]*)");
    private static final Map<String, Long> BYTES = Map.of(
            "",
            1L,
            "b",
            1L,
            "kib",
            1L << 10,
            "mib",
            1L << 20,
            "gib",
            1L << 30,
            "kb",
            1000L,
            "mb",
            1_000_000L,
            "gb",
            1_000_000_000L);
    private static final Map<String, Long> MILLISECONDS =
            Map.of("ms", 1L, "s", 1000L, "m", 60_000L, "min", 60_000L, "h", 3_600_000L, "d", 86_400_000L);
    private static final Duration LONGEST = Duration.ofDays(365);

    private Values() {}

    public static Function<String, Integer> number(int least, int most) {
        return text -> {
            if (text.matches("-?\\d{1,10}") && Long.parseLong(text) >= least && Long.parseLong(text) <= most) {
                return Integer.valueOf(text);
            }
            throw new IllegalArgumentException("a whole number from " + least + " to " + most);
        };
    }

    /** Empty for the word "auto". */
    static Function<String, Optional<Integer>> numberOrAuto(int least, int most) {
        return text -> {
            try {
                return text.equalsIgnoreCase("auto")
                        ? Optional.empty()
                        : Optional.of(number(least, most).apply(text));
            } catch (IllegalArgumentException wrong) {
                throw new IllegalArgumentException("auto, or " + wrong.getMessage(), wrong);
            }
        };
    }

    public static Function<String, Integer> port() {
        return number(0, 65535);
    }

    /** A size in bytes between two bounds, which are themselves written with units. */
    public static Function<String, Long> size(String least, String most) {
        return text -> {
            long bytes = amount(text, BYTES);
            if (bytes < amount(least, BYTES) || bytes > amount(most, BYTES)) {
                throw new IllegalArgumentException(
                        "a size from " + least + " to " + most + ", in B, KiB, MiB, GiB, KB, MB or GB");
            }
            return bytes;
        };
    }

    /** A time no shorter than the bound, which is itself written with a unit. */
    public static Function<String, Duration> time(String least) {
        return text -> {
            long millis = amount(text, MILLISECONDS);
            if (millis < amount(least, MILLISECONDS) || millis > LONGEST.toMillis()) {
                throw new IllegalArgumentException(
                        "a time from " + least + " to 365d with its unit (ms, s, m, h or d), such as 30s");
            }
            return Duration.ofMillis(millis);
        };
    }

    /** As {@link #time}, or 0. */
    static Function<String, Duration> timeOrNever(String least) {
        return text ->
                amount(text, MILLISECONDS) == 0 ? Duration.ZERO : time(least).apply(text);
    }

    public static Function<String, Boolean> flag() {
        return text -> switch (text.toLowerCase(Locale.ROOT)) {
            case "true", "yes", "on" -> true;
            case "false", "no", "off" -> false;
            default -> throw new IllegalArgumentException("true or false");
        };
    }

    public static Function<String, String> text() {
        return text -> text;
    }

    /** One of the lower-case choices, typed in any case. */
    public static Function<String, String> oneOf(String... choices) {
        return text -> {
            String choice = text.toLowerCase(Locale.ROOT);
            if (!List.of(choices).contains(choice)) {
                throw new IllegalArgumentException("one of " + String.join(", ", choices));
            }
            return choice;
        };
    }

    /** A comma list, which may be empty. */
    public static <T> Function<String, List<T>> listOf(Function<String, T> item) {
        return text -> Stream.of(text.split(","))
                .map(String::strip)
                .filter(part -> !part.isEmpty())
                .map(item)
                .toList();
    }

    /** The amount in the smallest unit, or -1 if the text is not a number with one of the units. */
    private static long amount(String text, Map<String, Long> units) {
        if (text.equals("0")) {
            return 0;
        }
        Matcher parts = AMOUNT.matcher(text);
        Long unit = parts.matches() ? units.get(parts.group(2).toLowerCase(Locale.ROOT)) : null;
        return unit == null ? -1 : (long) (Double.parseDouble(parts.group(1)) * unit);
    }
}
