package org.simsa.core.state.types;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.nio.ByteBuffer;
import java.util.AbstractMap;
import java.util.BitSet;
import java.util.Calendar;
import java.util.Date;
import java.util.GregorianCalendar;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.woven.RoutedRandom;

/** The JDK's values that can be kept and can change, each with the way to put it back as it was. */
public final class ChangeableValues {
    /** {@link Random#setSeed} mixes its argument with this, as its documentation says. */
    private static final long SEED_MIXER = 0x5DEECE66DL;

    private static final Map<Class<?>, Function<Object, Runnable>> BY_CLASS = new HashMap<>();

    static {
        add(StringBuilder.class, StringBuilder::toString, (text, old) -> text.replace(0, text.length(), old));
        add(StringBuffer.class, StringBuffer::toString, (text, old) -> text.replace(0, text.length(), old));
        add(AtomicBoolean.class, AtomicBoolean::get, AtomicBoolean::set);
        add(AtomicInteger.class, AtomicInteger::get, AtomicInteger::set);
        add(AtomicLong.class, AtomicLong::get, AtomicLong::set);
        add(LongAdder.class, LongAdder::sum, (adder, old) -> adder.add(old - adder.sum()));
        add(DoubleAdder.class, DoubleAdder::sum, (adder, old) -> {
            adder.reset();
            adder.add(old);
        });
        add(
                AtomicIntegerArray.class,
                array -> IntStream.range(0, array.length()).map(array::get).toArray(),
                (array, old) -> IntStream.range(0, old.length).forEach(i -> array.set(i, old[i])));
        add(
                AtomicLongArray.class,
                array ->
                        IntStream.range(0, array.length()).mapToLong(array::get).toArray(),
                (array, old) -> IntStream.range(0, old.length).forEach(i -> array.set(i, old[i])));
        add(BitSet.class, bits -> (BitSet) bits.clone(), (bits, old) -> {
            bits.clear();
            bits.or(old);
        });
        add(GregorianCalendar.class, calendar -> (Calendar) calendar.clone(), (calendar, old) -> {
            calendar.setTimeZone(old.getTimeZone());
            calendar.setTimeInMillis(old.getTimeInMillis());
        });
        add(Random.class, ChangeableValues::seedOf, Random::setSeed);
        add(RoutedRandom.class, random -> Map.entry(random.mode(), seedOf(random.own())), (random, old) -> {
            random.own().setSeed(old.getValue());
            random.setMode(old.getKey());
        });
    }

    private ChangeableValues() {}

    private static <T, V> void add(Class<T> type, Function<T, V> read, BiConsumer<T, V> write) {
        BY_CLASS.put(type, object -> {
            V old = read.apply(type.cast(object));
            return () -> write.accept(type.cast(object), old);
        });
    }

    /** Its serial form ends with the seed and one byte more. */
    private static long seedOf(Random random) {
        byte[] form = JdkValues.write(random).bytes();
        return ByteBuffer.wrap(form).getLong(form.length - 1 - Long.BYTES) ^ SEED_MIXER;
    }

    public static boolean includes(Class<?> type) {
        return BY_CLASS.containsKey(type)
                || type == AbstractMap.SimpleEntry.class
                || (ClassLayout.isJdks(type) && Date.class.isAssignableFrom(type))
                || (JdkValues.carries(type) && type.getName().startsWith("java.awt."));
    }

    /** Returns what puts the value back as it is now. */
    @SuppressWarnings({"unchecked", "JavaUtilDate"})
    public static Runnable remember(Object value) {
        Function<Object, Runnable> known = BY_CLASS.get(value.getClass());
        if (known != null) {
            return known.apply(value);
        }
        if (value instanceof Map.Entry<?, ?> entry) {
            Object old = entry.getValue();
            return () -> ((Map.Entry<?, @Nullable Object>) entry).setValue(old);
        }
        if (value instanceof Date date) {
            long old = date.getTime();
            return () -> date.setTime(old);
        }
        // Points and rectangles have public fields.
        Map<Field, @Nullable Object> fields = new HashMap<>();
        Stream.of(value.getClass().getFields())
                .filter(field -> !Modifier.isStatic(field.getModifiers()))
                .forEach(field -> fields.put(field, ClassLayout.get(field, value)));
        return () -> fields.forEach((field, old) -> ClassLayout.set(field, value, old));
    }
}
