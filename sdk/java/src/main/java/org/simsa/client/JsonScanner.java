package org.simsa.client;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads JSON (RFC 8259) into the values of {@link PlainJson}. */
final class JsonScanner {
    private static final Pattern NUMBER = Pattern.compile("-?(?:0|[1-9]\\d*+)((?:\\.\\d++)?(?:[eE][+-]?\\d{1,9})?)");
    private static final int LONGEST_SURE_LONG = 18;

    /** The time to read a number grows with the square of its length. */
    private static final int LONGEST_NUMBER = 10_000;

    private final String text;
    private final Matcher number;
    private int at;

    private JsonScanner(String text) {
        this.text = text;
        this.number = NUMBER.matcher(text);
    }

    static @Nullable Object parse(String text) {
        JsonScanner scanner = new JsonScanner(text);
        Object value = scanner.value(1);
        scanner.skipSpace();
        if (scanner.at < text.length()) {
            throw scanner.expected("the end");
        }
        return value;
    }

    private @Nullable Object value(int depth) {
        if (depth > PlainJson.DEEPEST) {
            throw expected("at most " + PlainJson.DEEPEST + " levels");
        }
        if (take("{")) {
            return members(depth);
        } else if (take("[")) {
            return items(depth);
        } else if (take("\"")) {
            return restOfString();
        } else if (take("true")) {
            return true;
        } else if (take("false")) {
            return false;
        }
        return take("null") ? null : number();
    }

    private Map<String, @Nullable Object> members(int depth) {
        Map<String, @Nullable Object> members = new LinkedHashMap<>();
        if (!take("}")) {
            do {
                require("\"");
                String name = restOfString();
                require(":");
                members.put(name, value(depth + 1));
            } while (take(","));
            require("}");
        }
        return Collections.unmodifiableMap(members);
    }

    private List<@Nullable Object> items(int depth) {
        List<@Nullable Object> items = new ArrayList<>();
        if (!take("]")) {
            do {
                items.add(value(depth + 1));
            } while (take(","));
            require("]");
        }
        return Collections.unmodifiableList(items);
    }

    private String restOfString() {
        StringBuilder string = new StringBuilder();
        while (at < text.length() && text.charAt(at) >= ' ') {
            char next = text.charAt(at++);
            if (next == '"') {
                return string.toString();
            }
            string.append(next == '\\' ? escaped() : next);
        }
        throw expected("the end of the string");
    }

    private char escaped() {
        int simple = at < text.length() ? "\"\\/bfnrt".indexOf(text.charAt(at)) : -1;
        if (simple >= 0) {
            at++;
            return "\"\\/\b\f\n\r\t".charAt(simple);
        }
        if (!text.startsWith("u", at)
                || at + 5 > text.length()
                || !text.substring(at + 1, at + 5).chars().allMatch(HexFormat::isHexDigit)) {
            throw expected("an escape");
        }
        at += 5;
        return (char) HexFormat.fromHexDigits(text, at - 4, at);
    }

    private Number number() {
        if (!number.region(at, text.length()).lookingAt()) {
            throw expected("a value");
        }
        String digits = number.group();
        if (digits.length() > LONGEST_NUMBER) {
            throw expected("a number of at most " + LONGEST_NUMBER + " characters");
        }
        at = number.end();
        if (!number.group(1).isEmpty()) {
            double fraction = Double.parseDouble(digits);
            return Double.isFinite(fraction) ? Double.valueOf(fraction) : new BigDecimal(digits);
        }
        if (digits.length() <= LONGEST_SURE_LONG) {
            return Long.valueOf(digits);
        }
        BigInteger whole = new BigInteger(digits);
        return whole.bitLength() < Long.SIZE ? Long.valueOf(whole.longValue()) : whole;
    }

    private boolean take(String token) {
        skipSpace();
        boolean found = text.startsWith(token, at);
        at += found ? token.length() : 0;
        return found;
    }

    private void require(String token) {
        if (!take(token)) {
            throw expected(token);
        }
    }

    private void skipSpace() {
        while (at < text.length() && " \t\r\n".indexOf(text.charAt(at)) >= 0) {
            at++;
        }
    }

    /** It does not quote the text, which may hold a password. */
    private IllegalArgumentException expected(String what) {
        return new IllegalArgumentException("this is not valid JSON: expected " + what + " at character " + (at + 1));
    }
}
