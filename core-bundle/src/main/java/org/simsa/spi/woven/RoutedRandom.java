package org.simsa.spi.woven;

import java.util.Random;

/**
 * What {@code new Random()} makes in a module's own code. Until it is given a seed, each draw comes from the calling
 * thread's source of chance if there is one, and then changes nothing here. So rooms may share it.
 */
public final class RoutedRandom extends Random {
    private static final long serialVersionUID = 1L;

    /** What has become of its own generator. Stored state holds the ordinal. */
    public enum Mode {
        UNUSED,
        USED,
        SEEDED
    }

    private final Random own;
    private volatile Mode mode;

    public RoutedRandom() {
        this(new Random(), Mode.UNUSED);
    }

    public RoutedRandom(Random own, Mode mode) {
        super(0);
        this.own = own;
        this.mode = mode;
    }

    /** The generator that it draws from when there is no source, or after {@link #setSeed}. */
    public Random own() {
        return own;
    }

    public Mode mode() {
        return mode;
    }

    public synchronized void setMode(Mode mode) {
        this.mode = mode;
    }

    @Override
    public synchronized void setSeed(long seed) {
        // The superclass's constructor calls this too.
        if (own != null) {
            own.setSeed(seed);
            mode = Mode.SEEDED;
        }
    }

    /** All draws but {@link #nextGaussian()} end here. These are the very bits that a plain one's would give. */
    @Override
    protected int next(int bits) {
        return generator().nextInt() >>> (Integer.SIZE - bits);
    }

    @Override
    public double nextGaussian() {
        Random generator = generator();
        if (generator == own) {
            return own.nextGaussian();
        }
        // The source's own method would hold a second value back for its next call.
        double radius = StrictMath.sqrt(-2 * StrictMath.log(1 - generator.nextDouble()));
        return radius * StrictMath.cos(2 * StrictMath.PI * generator.nextDouble());
    }

    private Random generator() {
        Random source = mode == Mode.SEEDED ? null : Chance.source();
        if (source != null && source != this) {
            return source;
        }
        if (mode == Mode.UNUSED) {
            markUsed();
        }
        return own;
    }

    private synchronized void markUsed() {
        if (mode == Mode.UNUSED) {
            mode = Mode.USED;
        }
    }

    /** What a module serializes itself must be readable where this class is unknown. */
    private Object writeReplace() {
        Random generator = generator();
        return generator == own ? own : new Random(generator.nextLong());
    }

    @Override
    public String toString() {
        return Random.class.getName() + "@" + Integer.toHexString(hashCode());
    }
}
