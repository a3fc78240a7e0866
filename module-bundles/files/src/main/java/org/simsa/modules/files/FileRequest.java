package org.simsa.modules.files;

import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A message read as a row of tags. The first is the verb, and holds the number of a client or a transfer. */
record FileRequest(String verb, long subject, Map<String, String> fields) {
    private static final Pattern FIELD =
            Pattern.compile("\\s*+<(\\w{1,16})>([^<]*+)</\\1>\\s*+", Pattern.CASE_INSENSITIVE);
    private static final int MOST_FIELDS = 8;
    private static final int LONGEST_TEXT = 1024;

    static FileRequest parse(String text) throws ProtocolViolation {
        Map<String, String> fields = new LinkedHashMap<>();
        Matcher field = FIELD.matcher(text);
        int at = 0;
        do {
            ProtocolViolation.unless(
                    fields.size() < MOST_FIELDS
                            && field.region(at, text.length()).lookingAt(),
                    "a message is a row of up to " + MOST_FIELDS + " tags, each closed and with no other inside");
            fields.putIfAbsent(
                    field.group(1).toLowerCase(Locale.ROOT), field.group(2).strip());
            at = field.end();
        } while (at < text.length());
        String verb = fields.keySet().iterator().next();
        return new FileRequest(verb, number(fields, verb), fields);
    }

    private static long number(Map<String, String> fields, String tag) throws ProtocolViolation {
        String digits = fields.getOrDefault(tag, "");
        ProtocolViolation.unless(digits.matches("\\d{1,15}"), tag + " must hold a whole number");
        return Long.parseLong(digits);
    }

    long size() throws ProtocolViolation {
        return number(fields, "size");
    }

    /** A value for people to read, or the fallback if it is missing or empty. */
    String text(String tag, String fallback) throws ProtocolViolation {
        String text = fields.getOrDefault(tag, "");
        ProtocolViolation.unless(text.length() <= LONGEST_TEXT, tag + " may have " + LONGEST_TEXT + " characters");
        // Characters that change the direction of text can disguise a file's ending.
        return text.isEmpty() ? fallback : text.replaceAll("[\\p{Cc}\\u202a-\\u202e\\u2066-\\u2069]", "_");
    }

    /** MIME breaks Base64 into lines; this is without the breaks. */
    String base64() {
        return fields.getOrDefault("base64", "").replace("\r", "").replace("\n", "");
    }
}
