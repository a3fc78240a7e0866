package org.simsa.core.typed;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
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

/** Makes a tree for {@link JsonText} of a module's objects. The tree shares nothing that can change with them. */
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
        if (++values > MOST_VALUES) {
            throw refusal("more than " + MOST_VALUES + " values");
        }
        if (values % VALUES_BETWEEN_LOOKS_AT_HEAP == 0 && !HeapWatch.hasRoom(0, HeapWatch.SPARING)) {
            throw refusal("more than the heap (-Xmx) has room to copy");
        }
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
        Object tree = compound(plain);
        enclosing.remove(enclosing.size() - 1);
        steps.remove(steps.size() - 1);
        return tree;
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

    private @Nullable Object at(Object step, @Nullable Object value) {
        steps.set(steps.size() - 1, step);
        Object tree = of(value);
        steps.set(steps.size() - 1, JsonPath.NO_STEP);
        return tree;
    }

    private @Nullable Object compound(Object value) {
        if (value instanceof Map<?, ?> map) {
            return members(map);
        }
        if (value instanceof Collection<?> collection) {
            List<@Nullable Object> elements = new ArrayList<>(Math.min(collection.size(), MOST_VALUES));
            collection.forEach(element -> elements.add(at(elements.size(), element)));
            return elements;
        }
        if (value.getClass().isArray()) {
            List<@Nullable Object> elements = new ArrayList<>(Math.min(Array.getLength(value), MOST_VALUES));
            for (int i = 0; i < Array.getLength(value); i++) {
                elements.add(at(i, Array.get(value, i)));
            }
            return elements;
        }
        if (value instanceof Optional<?> optional) {
            return of(optional.orElse(null));
        }
        return value instanceof AtomicReference<?> holder ? of(holder.get()) : object(value);
    }

    private Map<String, @Nullable Object> object(Object value) {
        Class<?> type = value.getClass();
        Map<String, @Nullable Object> members = new LinkedHashMap<>(4);
        if (value instanceof Client client) {
            put(members, "id", GoneClient.shownId(client));
            put(members, "name", client.name());
        } else if (value instanceof Map.Entry<?, ?> entry) {
            put(members, "key", entry.getKey());
            put(members, "value", entry.getValue());
        } else if ((type.getModule().isNamed() && FIELDS.get(type).isEmpty())
                || type.isHidden()
                || value instanceof ModuleContext
                || value instanceof Scheduled) {
            throw refusal(type.isHidden() ? "a lambda" : "a " + type.getName());
        } else {
            FIELDS.get(type).forEach(field -> put(members, field.getName(), valueOf(field, value)));
        }
        return members;
    }

    private void put(Map<String, @Nullable Object> members, String field, @Nullable Object value) {
        mostBytes += JsonText.mostBytesOf(field);
        members.put(field, at(field, value));
    }

    private Map<String, @Nullable Object> members(Map<?, ?> map) {
        Map<String, @Nullable Object> members = new LinkedHashMap<>(Math.min(2 * map.size(), 1024));
        map.forEach((key, value) -> {
            String name = nameOf(key);
            if (members.containsKey(name)) {
                throw refusal("a map with two keys that read the same, " + JsonMismatch.quoted(name));
            }
            mostBytes += JsonText.mostBytesOf(name);
            members.put(name, at(new JsonPath.Key(name), value));
        });
        return members;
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
