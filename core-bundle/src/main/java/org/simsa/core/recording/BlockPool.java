package org.simsa.core.recording;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * Bytes in blocks that are used again. Recordings come and go at the speed of the traffic, and as arrays of their own they would
 * live just long enough to cost the garbage collector the most. For one thread at a time.
 */
final class BlockPool {
    static final int BLOCK_BYTES = 2048;

    private final Deque<byte[]> spare = new ArrayDeque<>();

    /** A growing row of bytes. */
    final class Bytes {
        private final List<byte[]> blocks = new ArrayList<>(1);
        private int length;

        int length() {
            return length;
        }

        long capacity() {
            return (long) blocks.size() * BLOCK_BYTES;
        }

        void add(byte[] more, int offset, int count) {
            for (int copied = 0; copied < count; ) {
                int place = length % BLOCK_BYTES;
                if (place == 0) {
                    blocks.add(spare.isEmpty() ? new byte[BLOCK_BYTES] : spare.pop());
                }
                int piece = Math.min(count - copied, BLOCK_BYTES - place);
                System.arraycopy(more, offset + copied, blocks.get(blocks.size() - 1), place, piece);
                copied += piece;
                length += piece;
            }
        }

        byte[] toArray() {
            byte[] all = new byte[length];
            for (int from = 0; from < length; from += BLOCK_BYTES) {
                System.arraycopy(blocks.get(from / BLOCK_BYTES), 0, all, from, Math.min(BLOCK_BYTES, length - from));
            }
            return all;
        }

        void release() {
            blocks.forEach(spare::push);
            blocks.clear();
            length = 0;
        }
    }

    /** Leaves the spare blocks beyond this many bytes to the garbage collector. */
    void keepAtMost(long bytes) {
        while (!spare.isEmpty() && (long) spare.size() * BLOCK_BYTES > bytes) {
            spare.removeLast();
        }
    }
}
