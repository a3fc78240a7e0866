package org.simsa.spi.woven;

import java.security.SecureRandom;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.WeakHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.replay.TimeAndChance;

/**
 * Stands in for the JDK's random numbers that have no seed. Making a generator draws nothing, since a static one is made
 * in whichever room comes first.
 */
public final class Chance {
    private static final Random ROUTED = new RoutedRandom();

    /** The generators that were made without a seed. The JDK's are equal only to themselves. */
    private static final Set<RandomGenerator> UNSEEDED =
            Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

    private Chance() {}

    static @Nullable Random source() {
        TimeAndChance current = TimeAndChance.current();
        return current == null ? null : current.random();
    }

    /** The generator that a draw from the given one is taken from. */
    public static RandomGenerator drawnFrom(RandomGenerator given) {
        boolean mayBeUnseeded = given instanceof ThreadLocalRandom || !(given instanceof Random);
        if (!mayBeUnseeded || source() == null) {
            return given;
        }
        return given instanceof ThreadLocalRandom || isUnseeded(given) ? ROUTED : given;
    }

    private static boolean isUnseeded(@Nullable RandomGenerator given) {
        return given != null && given.getClass().getModule().isNamed() && UNSEEDED.contains(given);
    }

    /** For an argument, whose draws may be made by code that is not woven. */
    public static Random argument(Random given) {
        return given instanceof ThreadLocalRandom && source() != null ? new RoutedRandom() : given;
    }

    public static RandomGenerator argument(RandomGenerator given) {
        return given instanceof Random random ? argument(random) : given;
    }

    public static Random newRandom() {
        return new RoutedRandom();
    }

    /** For a subclass of {@link Random} that gives its superclass no seed. */
    public static long seed() {
        Random source = source();
        return (source == null ? new Random() : source).nextLong();
    }

    public static SplittableRandom newSplittableRandom() {
        return unseeded(new SplittableRandom());
    }

    public static SplittableRandom split(SplittableRandom parent) {
        return isUnseeded(parent) ? unseeded(parent.split()) : parent.split();
    }

    /** For {@link RandomGenerator#getDefault}. */
    public static RandomGenerator getDefault() {
        return unseeded(RandomGenerator.getDefault());
    }

    /** For {@link RandomGenerator#of}. */
    public static RandomGenerator of(String name) {
        RandomGenerator made = RandomGenerator.of(name);
        if (made instanceof SecureRandom) {
            Unrecorded.uses("SecureRandom");
            return made;
        }
        return made.getClass() == Random.class ? new RoutedRandom() : unseeded(made);
    }

    private static <G extends RandomGenerator> G unseeded(G made) {
        UNSEEDED.add(made);
        return made;
    }

    /** For {@link Math#random} and {@link StrictMath#random}. */
    public static double random() {
        Random source = source();
        return source == null ? Math.random() : source.nextDouble();
    }

    public static void shuffle(List<?> list) {
        Random source = source();
        if (source == null) {
            Collections.shuffle(list);
        } else {
            Collections.shuffle(list, source);
        }
    }

    public static void shuffle(List<?> list, Random random) {
        Collections.shuffle(list, argument(random));
    }

    public static UUID randomUUID() {
        Random source = source();
        if (source == null) {
            return UUID.randomUUID();
        }
        long withVersion = (source.nextLong() & ~0xF000L) | 0x4000L;
        long withVariant = (source.nextLong() >>> 2) | Long.MIN_VALUE;
        return new UUID(withVersion, withVariant);
    }
}
