package org.simsa.core.state.types;

import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.simsa.core.state.bytes.StateException;

/**
 * How a stored value becomes one of a declared type whose numbers are wider now, as from {@code List<Integer>} to {@code
 * List<Long>}.
 *
 * @param target a number's class, or an array's; null for a container
 * @param inner for each type argument, or for an array's elements
 */
public record Widening(@Nullable Class<?> target, List<Widening> inner) {
    /** The value stays as it is. */
    public static final Widening NONE = new Widening(null, List.of());

    private static final List<Class<?>> ORDER = List.of(
            Byte.class,
            Short.class,
            Integer.class,
            Long.class,
            BigInteger.class,
            Float.class,
            Double.class,
            BigDecimal.class);

    /**
     * Empty if the type has changed in another way. A declaration may also change its class, as from {@code
     * ArrayList<T>} to {@code List<T>}, since each value is checked when it is set.
     */
    public static Optional<Widening> between(String before, Field now) {
        Type type = now.getGenericType();
        String after = type.getTypeName();
        boolean same = before.equals(after)
                || (type instanceof ParameterizedType && argumentsOf(before).equals(argumentsOf(after)));
        return same ? Optional.of(NONE) : between(before, type, true);
    }

    private static Optional<Widening> between(String before, Type now, boolean outermost) {
        if (before.equals(now.getTypeName())) {
            return Optional.of(NONE);
        }
        if (now instanceof ParameterizedType generic) {
            String raw = generic.getRawType().getTypeName();
            boolean isContainer = raw.startsWith("java.util.") && (outermost || before.startsWith(raw + "<"));
            return isContainer ? betweenArguments(argumentsOf(before), generic) : Optional.empty();
        }
        if (!(now instanceof Class<?> type)) {
            return Optional.empty();
        }
        if (type.isArray() && before.endsWith("[]")) {
            String element = before.substring(0, before.length() - 2);
            boolean wasPrimitive = element.matches("[a-z]+");
            return between(element, type.getComponentType(), false)
                    .filter(any -> wasPrimitive == type.getComponentType().isPrimitive())
                    .map(each -> new Widening(type, List.of(each)));
        }
        if (type == AtomicLong.class && before.equals(AtomicInteger.class.getName())) {
            return Optional.of(new Widening(type, List.of()));
        }
        Class<?> box = MethodType.methodType(type).wrap().returnType();
        for (Class<?> narrower : ORDER.subList(0, ORDER.indexOf(box) + 1)) {
            String primitive =
                    MethodType.methodType(narrower).unwrap().returnType().getName();
            if (before.equals(narrower.getName()) || before.equals(primitive)) {
                return Optional.of(new Widening(box, List.of()));
            }
        }
        return Optional.empty();
    }

    private static Optional<Widening> betweenArguments(List<String> before, ParameterizedType now) {
        Type[] arguments = now.getActualTypeArguments();
        List<Widening> inner = new ArrayList<>();
        for (int i = 0; i < arguments.length && before.size() == arguments.length; i++) {
            between(before.get(i), arguments[i], false).ifPresent(inner::add);
        }
        return inner.size() == arguments.length ? Optional.of(new Widening(null, inner)) : Optional.empty();
    }

    private static List<String> argumentsOf(String type) {
        List<String> arguments = new ArrayList<>();
        int depth = 0;
        int start = 0;
        for (int i = 0; i < type.length() && type.endsWith(">"); i++) {
            char next = type.charAt(i);
            depth += next == '<' ? 1 : 0;
            if (depth == 1 && (next == ',' || next == '>')) {
                arguments.add(type.substring(start, i).strip());
            }
            start = depth == 1 && (next == ',' || next == '<') ? i + 1 : start;
            depth -= next == '>' ? 1 : 0;
        }
        return arguments;
    }

    /** For the element at this index; a map's keys and values come in turn. */
    public Widening ofElement(int index) {
        return inner.isEmpty() ? NONE : inner.get(index % inner.size());
    }

    /** Whether it changes an object's contents or its class, and does not just make another number of one. */
    public boolean changesObject() {
        return !inner.isEmpty() || target == AtomicLong.class;
    }

    /** Anything but a number stays as it is. */
    @Nullable
    public Object apply(@Nullable Object value) {
        if (target == null || changesObject() || !(value instanceof Number number) || target.isInstance(value)) {
            return value;
        }
        boolean whole = ORDER.indexOf(number.getClass()) <= ORDER.indexOf(BigInteger.class);
        if (target == BigDecimal.class && (whole || Double.isFinite(number.doubleValue()))) {
            return new BigDecimal(number.toString());
        } else if (target == BigInteger.class) {
            return BigInteger.valueOf(number.longValue());
        } else if (target == Long.class) {
            return number.longValue();
        } else if (target == Integer.class) {
            return number.intValue();
        } else if (target == Short.class) {
            return number.shortValue();
        }
        Number fraction = target == Float.class ? (Number) number.floatValue() : (Number) number.doubleValue();
        if (target == BigDecimal.class || (whole && !isExactly(fraction.doubleValue(), number))) {
            throw new StateException(
                    "holds the number " + number + ", which no " + target.getSimpleName() + " holds exactly.");
        }
        return fraction;
    }

    private static boolean isExactly(double fraction, Number whole) {
        return Double.isFinite(fraction) && new BigDecimal(fraction).compareTo(new BigDecimal(whole.toString())) == 0;
    }
}
