package org.simsa.client;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

/** One frame from the server. Its text has one character for each byte, so that a payload passes unchanged. */
public record Frame(String tag, String raw) {
    /** The value of a child, or an empty string. */
    public String field(String child) {
        return new String(bytesOf(child), UTF_8);
    }

    public int number(String child) {
        return Integer.parseInt(field(child));
    }

    public byte[] payload() {
        return bytesOf("_MSG");
    }

    public String text() {
        return new String(raw.getBytes(ISO_8859_1), UTF_8);
    }

    private byte[] bytesOf(String child) {
        int start = raw.indexOf("<" + child + ">");
        int end = raw.indexOf("</" + child + ">", start);
        return start < 0 || end < 0
                ? new byte[0]
                : raw.substring(start + child.length() + 2, end).getBytes(ISO_8859_1);
    }

    /** What an ERROR means, as the end of a sentence. */
    public String reason() {
        if (!field("REASON").isEmpty()) {
            return field("REASON");
        }
        return field("NAME").isEmpty() ? "the server answered " + text() : "the name " + field("NAME") + " is in use";
    }
}
