package org.simsa.core.events;

import java.nio.ByteBuffer;
import java.util.Random;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.guard.Digests;

/**
 * One room's random numbers. Its whole state is a seed and a count, which a recording can hold. Unlike {@link Random}, it
 * does not give its next numbers away to who has seen a few.
 */
@SuppressWarnings("serial")
public final class RoomRandom extends Random {
    private static final int NUMBERS_PER_BLOCK = 8;

    private long seed;
    private long drawn;

    /** Null until it is drawn from. */
    private @Nullable ByteBuffer block;

    public RoomRandom(long seed) {
        super(0);
        this.seed = seed;
    }

    public synchronized long seed() {
        return seed;
    }

    public synchronized long drawn() {
        return drawn;
    }

    /** Goes on as one with this seed does after so many numbers. */
    public synchronized void moveTo(long newSeed, long count) {
        seed = newSeed;
        drawn = count;
        block = null;
    }

    @Override
    protected synchronized int next(int bits) {
        int place = (int) (drawn % NUMBERS_PER_BLOCK);
        if (block == null || place == 0) {
            ByteBuffer input = ByteBuffer.allocate(2 * Long.BYTES).putLong(seed).putLong(drawn / NUMBERS_PER_BLOCK);
            block = ByteBuffer.wrap(Digests.sha256().digest(input.array()));
        }
        drawn++;
        return block.getInt(place * Integer.BYTES) >>> (Integer.SIZE - bits);
    }

    /** The inherited one keeps a second number for its next call, which would be more state. */
    @Override
    public synchronized double nextGaussian() {
        return nextGaussian(0, 1);
    }

    /** The seed is the host's to choose. */
    @Override
    public synchronized void setSeed(long ignored) {}
}
