package org.simsa.common.hosted;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;

/** Reads what a {@link StateWriter} wrote, by the same calls in the same order. */
public final class StateReader {
    private final ByteBuffer bytes;

    /** @throws IllegalArgumentException if it was written in another format */
    public StateReader(byte[] written, int format) {
        bytes = ByteBuffer.wrap(written);
        int found = number();
        if (found != format) {
            throw new IllegalArgumentException(
                    "the saved state has format " + found + ", which this version cannot read");
        }
    }

    public int number() {
        return bytes.getInt();
    }

    public long longNumber() {
        return bytes.getLong();
    }

    public boolean flag() {
        return number() != 0;
    }

    public String text() {
        return new String(block(), UTF_8);
    }

    public byte[] block() {
        byte[] block = new byte[number()];
        bytes.get(block);
        return block;
    }

    public void each(Runnable reader) {
        for (int left = number(); left > 0; left--) {
            reader.run();
        }
    }
}
