package org.simsa.modules.mq.wire;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;

/** The binary encoding of SQLite 2: a key, then each byte less that key, with 0, 1 and the apostrophe escaped. */
public final class BinaryCoding {
    private static final int ESCAPE = 1;
    private static final int APOSTROPHE = 0x27;

    private BinaryCoding() {}

    public static byte[] encode(byte[] plain) {
        if (plain.length == 0) {
            return new byte[] {'x'};
        }
        int[] counts = new int[256];
        for (byte b : plain) {
            counts[b & 0xff]++;
        }
        int key = 1;
        int fewest = Integer.MAX_VALUE;
        for (int k = 1; k < 256 && fewest > 0; k++) {
            int escapes = counts[k] + counts[(k + ESCAPE) & 0xff] + counts[(k + APOSTROPHE) & 0xff];
            if (k != APOSTROPHE && escapes < fewest) {
                fewest = escapes;
                key = k;
            }
        }
        return withKey(plain, key, fewest);
    }

    private static byte[] withKey(byte[] plain, int key, int mostEscapes) {
        byte[] encoded = new byte[1 + plain.length + mostEscapes];
        int at = 0;
        encoded[at++] = (byte) key;
        for (byte b : plain) {
            int value = (b - key) & 0xff;
            if (value <= ESCAPE || value == APOSTROPHE) {
                encoded[at++] = ESCAPE;
                value = value == APOSTROPHE ? 3 : value + 1;
            }
            encoded[at++] = (byte) value;
        }
        return at == encoded.length ? encoded : Arrays.copyOf(encoded, at);
    }

    /** Writes each {@code <} that could begin one of SIMSA's envelope tags as {@code 01 3d}. */
    public static byte[] hideTags(byte[] encoded) {
        if (encoded[0] == '<') {
            // A key cannot be escaped, so take another.
            return hideTags(withKey(decode(encoded, true), '<' + 1, encoded.length));
        }
        ByteArrayOutputStream hidden = new ByteArrayOutputStream();
        for (int i = 0; i < encoded.length; i++) {
            if (encoded[i] == '<' && i + 1 < encoded.length && (encoded[i + 1] == '_' || encoded[i + 1] == '/')) {
                hidden.write(ESCAPE);
                hidden.write('<' + 1);
            } else {
                hidden.write(encoded[i]);
            }
        }
        return hidden.toByteArray();
    }

    /**
     * Takes any key, and both of the known escapes for the apostrophe.
     *
     * @param hiddenTags whether to take what {@link #hideTags} writes
     * @throws MqRejection if the bytes are not an encoding
     */
    public static byte[] decode(byte[] encoded, boolean hiddenTags) {
        if (encoded.length == 0) {
            throw ErrorId.EPAYLOAD.because("The payload is missing; an empty one is encoded as x.");
        }
        byte[] plain = new byte[encoded.length - 1];
        int length = 0;
        for (int at = 1; at < encoded.length; at++) {
            int value = encoded[at];
            if (value == ESCAPE) {
                value = unescape(++at < encoded.length ? encoded[at] : 0, hiddenTags);
            }
            plain[length++] = (byte) (value + encoded[0]);
        }
        return length == plain.length ? plain : Arrays.copyOf(plain, length);
    }

    private static int unescape(int code, boolean hiddenTags) {
        if (code == 1 || code == 2 || code == APOSTROPHE + 1 || (hiddenTags && code == '<' + 1)) {
            return code - 1;
        }
        if (code == 3) {
            return APOSTROPHE;
        }
        throw ErrorId.EPAYLOAD.because("In a payload, the byte 01 must be followed by 01, 02, 03 or 28.");
    }
}
