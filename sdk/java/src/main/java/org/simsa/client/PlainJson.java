package org.simsa.client;

import org.jspecify.annotations.Nullable;

/**
 * JSON as plain Java values: a {@code Map} with string keys, a {@code List}, a {@code String}, a {@code Boolean},
 * {@code null}, a {@code Long} for a whole number and a {@code Double} for any other. A number that is too large for
 * those is a {@code BigInteger} or a {@code BigDecimal}. The maps and lists cannot be changed, so threads may share them.
 *
 * @since 1.2
 */
public final class PlainJson {
    /** Twice what a server lets a module send. */
    static final int DEEPEST = 200;

    private PlainJson() {}

    /** @throws IllegalArgumentException if the text is not one JSON value, of at most 200 levels */
    public static @Nullable Object parse(String text) {
        return JsonScanner.parse(text);
    }

    /**
     * Writes plain values, and also records, enums, arrays, any collection or number, {@code Optional}s, characters,
     * {@code UUID}s and {@code java.time} values. The text holds no {@code <}, so it is safe inside any frame.
     *
     * @throws IllegalArgumentException naming what JSON cannot hold
     */
    public static String write(@Nullable Object value) {
        return JsonPrinter.print(value);
    }

    /**
     * Makes a record, or a number, string, boolean, enum or array, of a plain value. A record's components may also be
     * a {@code List}, a {@code Set}, an {@code Optional}, or a {@code Map} with strings, whole numbers or enums as keys.
     * Members that the record lacks are left out, and a component that the value lacks is null or empty.
     *
     * @throws IllegalArgumentException with the way to what does not fit, also if the value itself is null
     */
    @SuppressWarnings("unchecked") // Class.cast would refuse an Integer for int.class.
    public static <T> T as(@Nullable Object value, Class<T> type) {
        Object made = RecordMaker.make(value, type, "data");
        if (made == null) {
            throw new IllegalArgumentException("data is null, which is no " + type.getSimpleName());
        }
        return (T) made;
    }
}
