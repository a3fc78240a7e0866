package org.simsa.core.typed;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.ModuleContext;
import org.simsa.api.Scheduled;
import org.simsa.core.state.GoneClient;
import org.simsa.spi.guard.HeapWatch;

/**
 * Makes a tree for {@link JsonText} of a module's objects. The tree shares nothing that can change with them, and is
 * never changed itself, so a later tree can share the parts that have stayed the same.
 */
final class JsonView {
    /** Objects that refer to each other many times over would otherwise fill the heap with copies. */
    private static final int MOST_VALUES = 1_000_000;

    private static final int VALUES_BETWEEN_LOOKS_AT_HEAP = 1 << 14;

    /** Beyond this, JavaScript's numbers skip whole numbers. */
    private static final long LARGEST_EXACT = (1L << 53) - 1;

    private static final ClassValue<List<Field>> FIELDS = new ClassValue<>() {
        @Override
        protected List<Field> computeValue(Class<?> type) {
            List<Field> fields = new ArrayList<>();
            // Points and rectangles have public fields.
            if (!type.getModule().isNamed()
                    || type.getName().matches("java\\.awt\\.(Point|Dimension|Rectangle|geom\\..*)")) {
                fields.addAll(get(type.getSuperclass()));
                Stream.of(type.getDeclaredFields())
                        .filter(field -> (field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0)
                        .filter(field -> !field.isSynthetic() && field.trySetAccessible())
                        .forEach(fields::add);
            }
            return fields;
        }
    };

    /** The objects on the way to the current value, and in each the field, key or index that leads on. */
    private final List<Object> enclosing = new ArrayList<>();

    private final List<Object> steps = new ArrayList<>();
    private final String subject;
    private final String start;
    private final Warnings warnings;
    private int values;
    private long mostBytes;
    private boolean warned;

    /** @param start what paths begin with */
    JsonView(String subject, String start, Warnings warnings) {
        this.subject = subject;
        this.start = start;
        this.warnings = warnings;
    }

    /** @throws IllegalArgumentException starting with the subject, if JSON cannot express the value */
    @Nullable
    Object of(@Nullable Object value) {
        return of(value, null);
    }

    /** @param before the tree that was made of it the last time */
    @Nullable
    Object of(@Nullable Object value, @Nullable Object before) {
        count();
        Object plain =
                value == null || value instanceof String || value instanceof Number ? value : JdkJson.plain(value);
        mostBytes += JsonText.mostBytesOf(plain);
        if (plain == null || plain instanceof String || plain instanceof Boolean) {
            return plain;
        }
        if (plain instanceof Number number) {
            return checked(JdkJson.number(number));
        }
        enter(requireNonNull(value));
        Object tree = compound(plain, before);
        enclosing.remove(enclosing.size() - 1);
        steps.remove(steps.size() - 1);
        return tree;
    }

    private void count() {
        if (++values > MOST_VALUES) {
            throw refusal("more than " + MOST_VALUES + " values");
        }
        if (values % VALUES_BETWEEN_LOOKS_AT_HEAP == 0 && !HeapWatch.hasRoom(0, HeapWatch.SPARING)) {
            throw refusal("more than the heap (-Xmx) has room to copy");
        }
    }

    /** The trees that it has made take no more than this as text. */
    long mostBytes() {
        return mostBytes;
    }

    /** The way to the value that it is at, or at which it failed. */
    String path() {
        return start + JsonPath.of(steps);
    }

    static @Nullable Object valueOf(Field field, Object object) {
        try {
            return field.get(object);
        } catch (IllegalAccessException e) {
            throw new IllegalStateException("The field was made accessible", e);
        }
    }

    private void enter(Object value) {
        for (int i = 0; i < enclosing.size(); i++) {
            if (enclosing.get(i) == value) {
                throw refusal("a cycle", "; 'transient' leaves a field out");
            }
        }
        if (enclosing.size() >= JsonText.DEEPEST) {
            throw refusal("more than " + JsonText.DEEPEST + " levels");
        }
        enclosing.add(value);
        steps.add(JsonPath.NO_STEP);
    }

    private @Nullable Object at(Object step, @Nullable Object value, @Nullable Object before) {
        // Most of a state is these, and nothing about them can go wrong.
        if (value instanceof Integer number) {
            return whole(number, before);
        }
        if (value instanceof String) {
            count();
            mostBytes += JsonText.mostBytesOf(value);
            return value;
        }
        steps.set(steps.size() - 1, step);
        Object tree = of(value, before);
        steps.set(steps.size() - 1, JsonPath.NO_STEP);
        return tree;
    }

    private Object whole(int number, @Nullable Object before) {
        count();
        mostBytes += JsonText.LONGEST_DOUBLE;
        return before instanceof Long old && old == number ? old : Long.valueOf(number);
    }

    private @Nullable Object compound(Object value, @Nullable Object before) {
        if (value instanceof Map<?, ?> map) {
            return members(map, new MembersDraft(before));
        }
        if (value instanceof Collection<?> || value.getClass().isArray()) {
            return elements(value, new ElementsDraft(before));
        }
        if (value instanceof Optional<?> optional) {
            return of(optional.orElse(null), before);
        }
        return value instanceof AtomicReference<?> holder
                ? of(holder.get(), before)
                : object(value, new MembersDraft(before));
    }

    private List<?> elements(Object value, ElementsDraft draft) {
        if (value instanceof Collection<?> collection) {
            collection.forEach(element -> draft.add(at(draft.size(), element, draft.nextBefore())));
        } else if (value instanceof int[] numbers) {
            for (int number : numbers) {
                draft.add(whole(number, draft.nextBefore()));
            }
        } else if (value instanceof Object[] objects) {
            for (Object element : objects) {
                draft.add(at(draft.size(), element, draft.nextBefore()));
            }
        } else {
            for (int i = 0; i < Array.getLength(value); i++) {
                draft.add(at(i, Array.get(value, i), draft.nextBefore()));
            }
        }
        return draft.finish();
    }

    private Map<?, ?> object(Object value, MembersDraft draft) {
        Class<?> type = value.getClass();
        if (value instanceof Client client) {
            put(draft, "id", GoneClient.shownId(client));
            put(draft, "name", client.name());
        } else if (value instanceof Map.Entry<?, ?> entry) {
            put(draft, "key", entry.getKey());
            put(draft, "value", entry.getValue());
        } else if ((type.getModule().isNamed() && FIELDS.get(type).isEmpty())
                || type.isHidden()
                || value instanceof ModuleContext
                || value instanceof Scheduled) {
            throw refusal(type.isHidden() ? "a lambda" : "a " + type.getName());
        } else {
            for (Field field : FIELDS.get(type)) {
                put(draft, field.getName(), valueOf(field, value));
            }
        }
        return draft.finish();
    }

    /** A subclass's field hides one of the same name. */
    private void put(MembersDraft draft, String field, @Nullable Object value) {
        mostBytes += JsonText.mostBytesOf(field);
        draft.begin(field);
        draft.put(field, at(field, value, draft.valueBefore()));
    }

    private Map<?, ?> members(Map<?, ?> map, MembersDraft draft) {
        map.forEach((key, value) -> {
            String name = nameOf(key);
            if (!draft.begin(name)) {
                throw refusal("a map with two keys that read the same, " + JsonMismatch.quoted(name));
            }
            mostBytes += JsonText.mostBytesOf(name);
            draft.put(name, at(new JsonPath.Key(name), value, draft.valueBefore()));
        });
        return draft.finish();
    }

    private String nameOf(@Nullable Object key) {
        if (key instanceof Client client) {
            return String.valueOf(GoneClient.shownId(client));
        }
        Object plain = key == null || key instanceof String ? key : JdkJson.plain(key);
        if (plain == null
                || plain instanceof String
                || plain instanceof Number
                || plain instanceof Boolean
                || plain instanceof Record) {
            return String.valueOf(plain);
        }
        throw refusal("a map whose keys are of " + requireNonNull(key).getClass());
    }

    private @Nullable Object checked(@Nullable Number number) {
        boolean rounded = number instanceof Long whole
                ? whole > LARGEST_EXACT || whole < -LARGEST_EXACT
                : number instanceof BigInteger big && big.abs().bitLength() > 53;
        if (rounded && !warned) {
            warned = true;
            warnings.warnOnce(
                    subject,
                    subject + " holds " + number + " (at " + path() + "). JavaScript rounds whole numbers beyond 2^53,"
                            + " so send it as a String if a page reads it.");
        }
        return number;
    }

    private IllegalArgumentException refusal(String what) {
        return refusal(what, "");
    }

    private IllegalArgumentException refusal(String what, String advice) {
        String where = path().equals(start) ? "" : " (at " + path() + ")";
        return new Unsendable(subject + " cannot be sent as JSON: it holds " + what + where + advice);
    }

    /** Tells the view's own refusals from what a module's collection throws. */
    static final class Unsendable extends IllegalArgumentException {
        private static final long serialVersionUID = 1L;

        Unsendable(String sentence) {
            super(sentence);
        }

        /** As the API promises it. */
        IllegalArgumentException plain() {
            return new IllegalArgumentException(getMessage());
        }
    }
}
