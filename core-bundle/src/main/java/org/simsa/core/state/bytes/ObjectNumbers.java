package org.simsa.core.state.bytes;

import java.util.Arrays;
import org.simsa.spi.guard.Copying;

/**
 * Numbers objects from 1, by identity, in the order in which they come. It takes about 10 bytes for each, where an
 * {@code IdentityHashMap} and its boxed numbers would take more than a small object itself.
 */
public final class ObjectNumbers {
    /** See {@link NodeWriter} for why objects are read before they are needed. */
    public static final int FETCHED_AT_ONCE = 64;

    private static final int BLOCK = 1 << 14;

    private final Copying copying;
    private Object[][] blocks = {new Object[8]};
    private int count;

    /**
     * A hash table of numbers, with 0 for a free slot. The bits that a number leaves over hold some of its object's
     * hash, which spares most looks at objects that merely collide.
     */
    private int[] slots = {};

    private int numberMask;

    public ObjectNumbers(int expected, Copying copying) {
        this.copying = copying;
        resize(Math.max(16, expected + expected / 2));
    }

    /** Gives it the next number if it has none. */
    int numberOf(Object object) {
        int hash = hashOf(object);
        int slot = slotOf(object, hash);
        if (slots[slot] != 0) {
            return slots[slot] & numberMask;
        }
        append(object);
        slots[slot] = hash << Integer.bitCount(numberMask) | count;
        if (count > slots.length - slots.length / 5) {
            resize(slots.length + slots.length / 4 * 3);
        }
        return count;
    }

    public boolean contains(Object object) {
        return slots[slotOf(object, hashOf(object))] != 0;
    }

    public Object get(int number) {
        return blocks[(number - 1) / BLOCK][(number - 1) % BLOCK];
    }

    public int count() {
        return count;
    }

    /** Reads the objects that follow this one. */
    public int peekAfter(int number) {
        int strings = 0;
        for (int next = number + 1; next <= Math.min(count, number + FETCHED_AT_ONCE); next++) {
            strings += get(next) instanceof String ? 1 : 0;
        }
        return strings;
    }

    /** Reads the slot at which a search for this hash starts. */
    int peek(int hash) {
        return slots[firstSlotOf(hash)];
    }

    private int firstSlotOf(int hash) {
        return (int) (Integer.toUnsignedLong(hash) * slots.length >>> Integer.SIZE);
    }

    static int hashOf(Object object) {
        return System.identityHashCode(object) * 0x9E3779B9;
    }

    /** The object's slot, or the free one where it belongs. */
    private int slotOf(Object object, int hash) {
        int mark = hash << Integer.bitCount(numberMask);
        int slot = firstSlotOf(hash);
        while (slots[slot] != 0 && ((slots[slot] & ~numberMask) != mark || get(slots[slot] & numberMask) != object)) {
            slot = slot + 1 == slots.length ? 0 : slot + 1;
        }
        return slot;
    }

    private void append(Object object) {
        int block = count / BLOCK;
        if (block == blocks.length) {
            blocks = Arrays.copyOf(blocks, block + 1);
            blocks[block] = new Object[BLOCK];
        } else if (block == 0 && count == blocks[0].length) {
            blocks[0] = Arrays.copyOf(blocks[0], 2 * count);
        }
        blocks[block][count++ % BLOCK] = object;
    }

    private void resize(int length) {
        // The old table can go first, since the new one is made of the objects.
        slots = new int[0];
        copying.step((long) Integer.BYTES * length);
        slots = new int[length];
        numberMask = -1 >>> Integer.numberOfLeadingZeros(length);
        for (int number = 1; number <= count; number++) {
            int hash = hashOf(get(number));
            slots[slotOf(get(number), hash)] = hash << Integer.bitCount(numberMask) | number;
        }
    }

    public void clear() {
        count = 0;
        Arrays.fill(slots, 0);
    }
}
