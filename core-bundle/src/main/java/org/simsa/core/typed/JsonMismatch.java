package org.simsa.core.typed;

/** JSON that is malformed or does not fit. The message is for its sender. It has no stack, since any peer can cause one. */
public final class JsonMismatch extends RuntimeException {
    private static final long serialVersionUID = 1L;

    JsonMismatch(String sentence) {
        super(sentence, null, false, false);
    }

    /** The start of a sender's text, in quotes. */
    static String quoted(String text) {
        return "'" + (text.length() > 40 ? text.substring(0, 40) + "..." : text) + "'";
    }
}
