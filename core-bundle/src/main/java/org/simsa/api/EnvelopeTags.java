package org.simsa.api;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayOutputStream;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.stream.Stream;

/** Finds the tags that no payload may hold. Every payload passes here, so it looks at eight bytes at a time. */
final class EnvelopeTags {
    private static final VarHandle EIGHT_BYTES =
            MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long EACH_BYTE = 0x0101010101010101L;
    private static final byte[][] NAMES = Stream.of("pkt", "join", "leave", "kick")
            .map(name -> name.getBytes(US_ASCII))
            .toArray(byte[][]::new);

    private EnvelopeTags() {}

    /** The index of the {@code <} of the first envelope tag that lies wholly in the range, or -1. */
    static int find(byte[] bytes, int from, int to) {
        // Underscores are far rarer than angle brackets in payloads, so the search starts from them.
        for (int at = nextUnderscore(bytes, from, to); at >= 0; at = nextUnderscore(bytes, at + 1, to)) {
            int start = at > from && bytes[at - 1] == '/' ? at - 2 : at - 1;
            if (start >= from && bytes[start] == '<' && nameFollows(bytes, at + 1, to)) {
                return start;
            }
        }
        return -1;
    }

    /** A copy in which each envelope tag starts with {@code &lt;}. */
    static byte[] escape(byte[] bytes) {
        ByteArrayOutputStream escaped = new ByteArrayOutputStream(bytes.length + 16);
        int copied = 0;
        for (int tag = find(bytes, 0, bytes.length); tag >= 0; tag = find(bytes, copied, bytes.length)) {
            escaped.write(bytes, copied, tag - copied);
            escaped.writeBytes("&lt;".getBytes(US_ASCII));
            copied = tag + 1;
        }
        escaped.write(bytes, copied, bytes.length - copied);
        return escaped.toByteArray();
    }

    private static int nextUnderscore(byte[] bytes, int from, int to) {
        int at = from;
        for (; at + Long.BYTES <= to; at += Long.BYTES) {
            // The XOR turns underscores into zero bytes; subtracting one then sets the top bit of the first of them.
            long word = (long) EIGHT_BYTES.get(bytes, at) ^ ('_' * EACH_BYTE);
            long zeros = (word - EACH_BYTE) & ~word & (EACH_BYTE << 7);
            if (zeros != 0) {
                return at + Long.numberOfTrailingZeros(zeros) / Byte.SIZE;
            }
        }
        for (; at < to; at++) {
            if (bytes[at] == '_') {
                return at;
            }
        }
        return -1;
    }

    private static boolean nameFollows(byte[] bytes, int at, int to) {
        // Nearly every tag that is met is the end of a payload.
        if (at + 3 < to
                && (bytes[at] | 0x20) == 'm'
                && (bytes[at + 1] | 0x20) == 's'
                && (bytes[at + 2] | 0x20) == 'g') {
            return bytes[at + 3] == '>';
        }
        for (byte[] name : NAMES) {
            if (at + name.length < to && bytes[at + name.length] == '>' && sameLetters(bytes, at, name)) {
                return true;
            }
        }
        return false;
    }

    private static boolean sameLetters(byte[] bytes, int at, byte[] lowerCase) {
        for (int i = 0; i < lowerCase.length; i++) {
            if ((bytes[at + i] | 0x20) != lowerCase[i]) {
                return false;
            }
        }
        return true;
    }
}
