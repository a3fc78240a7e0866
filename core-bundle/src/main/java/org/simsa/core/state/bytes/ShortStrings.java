package org.simsa.core.state.bytes;

import org.jspecify.annotations.Nullable;

/** Short strings are stored by value, and longer ones as objects. This makes those that repeat one object again, as they probably were. */
public final class ShortStrings {
    /** Beginners compare strings with {@code ==}, which works for literals alone. Interning keeps that working. */
    public static final int LONGEST = 32;

    private static final int MOST_INTERNED = 10_000;
    private static final int REMEMBERED = 1 << 14;

    private @Nullable String[] recent = {};
    private int[] hashes = {};
    private int interned;

    public String sameOrEarlier(String text) {
        if (text.length() > LONGEST) {
            return text;
        }
        if (interned < MOST_INTERNED) {
            interned++;
            return text.intern();
        }
        if (recent.length == 0) {
            recent = new String[REMEMBERED];
            hashes = new int[REMEMBERED];
        }
        int hash = text.hashCode();
        int slot = hash & (REMEMBERED - 1);
        String earlier = hashes[slot] == hash ? recent[slot] : null;
        if (earlier != null && earlier.equals(text)) {
            return earlier;
        }
        hashes[slot] = hash;

        recent[slot] = text;
        return text;
    }
}
