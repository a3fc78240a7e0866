package org.simsa.spi.woven;

import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Stands in for the methods of {@link RandomGenerator}. The JDK's generators but {@code Random} can have no subclass, so
 * they are replaced where they are drawn from.
 */
public final class Draws {
    private Draws() {}

    public static void nextBytes(RandomGenerator random, byte[] bytes) {
        Chance.drawnFrom(random).nextBytes(bytes);
    }

    public static boolean nextBoolean(RandomGenerator random) {
        return Chance.drawnFrom(random).nextBoolean();
    }

    public static int nextInt(RandomGenerator random) {
        return Chance.drawnFrom(random).nextInt();
    }

    public static int nextInt(RandomGenerator random, int bound) {
        return Chance.drawnFrom(random).nextInt(bound);
    }

    public static int nextInt(RandomGenerator random, int origin, int bound) {
        return Chance.drawnFrom(random).nextInt(origin, bound);
    }

    public static long nextLong(RandomGenerator random) {
        return Chance.drawnFrom(random).nextLong();
    }

    public static long nextLong(RandomGenerator random, long bound) {
        return Chance.drawnFrom(random).nextLong(bound);
    }

    public static long nextLong(RandomGenerator random, long origin, long bound) {
        return Chance.drawnFrom(random).nextLong(origin, bound);
    }

    public static float nextFloat(RandomGenerator random) {
        return Chance.drawnFrom(random).nextFloat();
    }

    public static float nextFloat(RandomGenerator random, float bound) {
        return Chance.drawnFrom(random).nextFloat(bound);
    }

    public static float nextFloat(RandomGenerator random, float origin, float bound) {
        return Chance.drawnFrom(random).nextFloat(origin, bound);
    }

    public static double nextDouble(RandomGenerator random) {
        return Chance.drawnFrom(random).nextDouble();
    }

    public static double nextDouble(RandomGenerator random, double bound) {
        return Chance.drawnFrom(random).nextDouble(bound);
    }

    public static double nextDouble(RandomGenerator random, double origin, double bound) {
        return Chance.drawnFrom(random).nextDouble(origin, bound);
    }

    public static double nextGaussian(RandomGenerator random) {
        return Chance.drawnFrom(random).nextGaussian();
    }

    public static double nextGaussian(RandomGenerator random, double mean, double deviation) {
        return Chance.drawnFrom(random).nextGaussian(mean, deviation);
    }

    public static double nextExponential(RandomGenerator random) {
        return Chance.drawnFrom(random).nextExponential();
    }

    public static IntStream ints(RandomGenerator random) {
        return Chance.drawnFrom(random).ints();
    }

    public static IntStream ints(RandomGenerator random, long size) {
        return Chance.drawnFrom(random).ints(size);
    }

    public static IntStream ints(RandomGenerator random, int origin, int bound) {
        return Chance.drawnFrom(random).ints(origin, bound);
    }

    public static IntStream ints(RandomGenerator random, long size, int origin, int bound) {
        return Chance.drawnFrom(random).ints(size, origin, bound);
    }

    public static LongStream longs(RandomGenerator random) {
        return Chance.drawnFrom(random).longs();
    }

    public static LongStream longs(RandomGenerator random, long size) {
        return Chance.drawnFrom(random).longs(size);
    }

    public static LongStream longs(RandomGenerator random, long origin, long bound) {
        return Chance.drawnFrom(random).longs(origin, bound);
    }

    public static LongStream longs(RandomGenerator random, long size, long origin, long bound) {
        return Chance.drawnFrom(random).longs(size, origin, bound);
    }

    public static DoubleStream doubles(RandomGenerator random) {
        return Chance.drawnFrom(random).doubles();
    }

    public static DoubleStream doubles(RandomGenerator random, long size) {
        return Chance.drawnFrom(random).doubles(size);
    }

    public static DoubleStream doubles(RandomGenerator random, double origin, double bound) {
        return Chance.drawnFrom(random).doubles(origin, bound);
    }

    public static DoubleStream doubles(RandomGenerator random, long size, double origin, double bound) {
        return Chance.drawnFrom(random).doubles(size, origin, bound);
    }
}
