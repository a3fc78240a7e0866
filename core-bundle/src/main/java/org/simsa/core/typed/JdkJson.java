package org.simsa.core.typed;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.Calendar;
import java.util.Date;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;

/** What the JDK's values are in JSON. */
final class JdkJson {
    private static final Pattern SHOWN_AS_TEXT = Pattern.compile("java\\.time\\..*|java\\.sql\\.(Date|Time)"
            + "|java\\.util\\.(UUID|Locale|Currency|regex\\.Pattern)|java\\.net\\.URI|java\\.io\\.File"
            + "|java\\.lang\\.Character");

    /** Chosen once for each class, since a shared state is viewed many times a second. */
    private static final ClassValue<Function<Object, @Nullable Object>> PLAIN = new ClassValue<>() {
        @Override
        protected Function<Object, @Nullable Object> computeValue(Class<?> type) {
            return conversionOf(type);
        }
    };

    private JdkJson() {}

    /** A string, a number, a boolean, null or an array where the value has such a form, and otherwise the value. */
    static @Nullable Object plain(Object value) {
        if (value instanceof Enum<?> constant) {
            return constant.name();
        }
        if (value instanceof CharSequence || value instanceof Message) {
            return value.toString();
        }

        return value.getClass().getModule().isNamed()
                ? PLAIN.get(value.getClass()).apply(value)
                : value;
    }

    private static Function<Object, @Nullable Object> conversionOf(Class<?> type) {
        if (SHOWN_AS_TEXT.matcher(type.getName()).matches() || Path.class.isAssignableFrom(type)) {
            return Object::toString;
        } else if (Date.class.isAssignableFrom(type)) {
            return date -> ((Date) date).toInstant().toString();
        } else if (Calendar.class.isAssignableFrom(type)) {
            return calendar -> ((Calendar) calendar).toInstant().toString();
        } else if (type == AtomicBoolean.class) {
            return flag -> ((AtomicBoolean) flag).get();
        } else if (type == OptionalInt.class) {
            return number -> ((OptionalInt) number).stream().boxed().findFirst().orElse(null);
        } else if (type == OptionalLong.class) {
            return number ->
                    ((OptionalLong) number).stream().boxed().findFirst().orElse(null);
        } else if (type == OptionalDouble.class) {
            return number ->
                    ((OptionalDouble) number).stream().boxed().findFirst().orElse(null);
        } else if (type == BitSet.class) {
            return bits -> ((BitSet) bits).stream().toArray();
        } else if (type == AtomicIntegerArray.class) {
            return all -> IntStream.range(0, ((AtomicIntegerArray) all).length())
                    .map(((AtomicIntegerArray) all)::get)
                    .toArray();
        } else if (type == AtomicLongArray.class) {
            return all -> IntStream.range(0, ((AtomicLongArray) all).length())
                    .mapToLong(((AtomicLongArray) all)::get)
                    .toArray();
        }
        return same -> same;
    }

    /** JSON has no NaN and no infinity; JavaScript writes null for those too. */
    static @Nullable Number number(Number number) {
        if (number instanceof Long || number instanceof BigDecimal || number instanceof BigInteger) {
            return number;
        }
        if (number instanceof Integer
                || number instanceof Short
                || number instanceof Byte
                || number instanceof AtomicInteger
                || number instanceof AtomicLong
                || number instanceof LongAdder) {
            return Long.valueOf(number.longValue());
        }
        double value = number instanceof Float ? Double.parseDouble(number.toString()) : number.doubleValue();
        return Double.isFinite(value) ? Double.valueOf(value) : null;
    }
}
