package org.simsa.transport.wire;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Checks that bytes are UTF-8 (RFC 3629, section 4), even if they come in pieces that split a character. */
public final class Utf8Check {
    private static final VarHandle EIGHT_BYTES =
            MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    static final long HIGH_BITS = 0x8080808080808080L;

    /** How many bytes the current character still needs, and the range of the next. */
    private int missing;

    private int least = 0x80;
    private int most = 0xbf;

    public static boolean isText(byte[] bytes, int from, int to) {
        int at = afterAscii(bytes, from, to);
        if (at == to) {
            return true;
        }
        Utf8Check check = new Utf8Check();
        return check.accepts(bytes, at, to) && check.isComplete();
    }

    /** False at the first byte that no text could have here. */
    boolean accepts(byte[] bytes, int from, int to) {
        for (int at = missing == 0 ? afterAscii(bytes, from, to) : from; at < to; at++) {
            int next = bytes[at] & 0xff;
            if (missing > 0 ? !continues(next) : next >= 0x80 && !starts(next)) {
                return false;
            }
        }
        return true;
    }

    boolean isComplete() {
        return missing == 0;
    }

    private boolean starts(int first) {
        missing = first >= 0xf0 ? 3 : first >= 0xe0 ? 2 : 1;
        // These ranges leave out overlong forms, surrogates, and all beyond U+10FFFF.
        least = first == 0xe0 ? 0xa0 : first == 0xf0 ? 0x90 : 0x80;
        most = first == 0xed ? 0x9f : first == 0xf4 ? 0x8f : 0xbf;
        return first >= 0xc2 && first <= 0xf4;
    }

    private boolean continues(int next) {
        boolean fits = next >= least && next <= most;
        least = 0x80;
        most = 0xbf;
        missing--;
        return fits;
    }

    private static int afterAscii(byte[] bytes, int from, int to) {
        int at = from;
        while (at + Long.BYTES <= to && ((long) EIGHT_BYTES.get(bytes, at) & HIGH_BITS) == 0) {
            at += Long.BYTES;
        }
        while (at < to && bytes[at] >= 0) {
            at++;
        }
        return at;
    }
}
