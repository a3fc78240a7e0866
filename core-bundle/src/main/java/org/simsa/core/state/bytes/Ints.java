package org.simsa.core.state.bytes;

import java.util.Arrays;
import java.util.Objects;

/** A list of numbers that grows in blocks, so that a long one is never in memory twice. */
public final class Ints {
    private static final int BLOCK = 1 << 14;

    private int[][] blocks = {new int[8]};
    private int size;

    public void add(int value) {
        int block = size / BLOCK;
        if (block == blocks.length) {
            blocks = Arrays.copyOf(blocks, block + 1);
            blocks[block] = new int[BLOCK];
        } else if (block == 0 && size == blocks[0].length) {
            blocks[0] = Arrays.copyOf(blocks[0], 2 * size);
        }
        blocks[block][size++ % BLOCK] = value;
    }

    public int get(int index) {
        return blocks[Objects.checkIndex(index, size) / BLOCK][index % BLOCK];
    }

    public int removeLast() {
        int last = get(size - 1);
        size--;
        return last;
    }

    public int size() {
        return size;
    }
}
