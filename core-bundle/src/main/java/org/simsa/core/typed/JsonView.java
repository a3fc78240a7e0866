package org.simsa.core.typed;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.LongAdder;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Message;
import org.simsa.api.ModuleContext;
import org.simsa.api.Scheduled;

/** Makes a tree for {@link JsonText} of a module's objects. The tree shares nothing that can change with them. */
final class JsonView {
    /** Objects that refer to each other many times over would otherwise fill the heap with copies. */
    private static final int MOST_VALUES = 1_000_000;

    private static final Pattern SHOWN_AS_TEXT = Pattern.compile(
            "java\\.time\\..*|java\\.util\\.(UUID|Locale|Currency)|java\\.net\\.URI|java\\.lang\\.Character");

    private static final ClassValue<List<Field>> FIELDS = new ClassValue<>() {
        @Override
        protected List<Field> computeValue(Class<?> type) {
            List<Field> fields = new ArrayList<>();
            if (!type.getModule().isNamed()) {
                fields.addAll(get(type.getSuperclass()));
                Stream.of(type.getDeclaredFields())
                        .filter(field -> (field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0)
                        .filter(field -> !field.isSynthetic() && field.trySetAccessible())
                        .forEach(fields::add);
            }
            return fields;
        }
    };

    private final String subject;
    private int values;

    private JsonView(String subject) {
        this.subject = subject;
    }

    /** @throws IllegalArgumentException starting with the subject, if JSON cannot express the value */
    static @Nullable Object of(@Nullable Object value, String subject) {
        return new JsonView(subject).view(value, 0);
    }

    static @Nullable Object valueOf(Field field, Object object) {
        try {
            return field.get(object);
        } catch (IllegalAccessException e) {
            throw new IllegalStateException("The field was made accessible", e);
        }
    }

    private @Nullable Object view(@Nullable Object value, int depth) {
        if (++values > MOST_VALUES) {
            throw refusal("more than " + MOST_VALUES + " values");
        }
        if (value == null || value instanceof String || value instanceof Boolean) {
            return value;
        }
        if (value instanceof Number number) {
            return number(number);
        }
        if (depth >= JsonText.DEEPEST) {
            throw refusal("a cycle, or more than " + JsonText.DEEPEST + " levels; 'transient' leaves a field out");
        }
        if (value instanceof Map<?, ?> map) {
            return members(map, depth + 1);
        }
        if (value instanceof Collection<?> collection) {
            List<@Nullable Object> elements = new ArrayList<>(collection.size());
            collection.forEach(element -> elements.add(view(element, depth + 1)));
            return elements;
        }
        if (value.getClass().isArray()) {
            List<@Nullable Object> elements = new ArrayList<>(Array.getLength(value));
            for (int i = 0; i < Array.getLength(value); i++) {
                elements.add(view(Array.get(value, i), depth + 1));
            }
            return elements;
        }
        return other(value, depth + 1);
    }

    private @Nullable Object other(Object value, int depth) {
        Class<?> type = value.getClass();
        Map<String, @Nullable Object> members = new LinkedHashMap<>();
        if (value instanceof Enum<?> constant) {
            return constant.name();
        } else if (value instanceof Client client) {
            members.put("id", (long) client.id());
            members.put("name", client.name());
        } else if (value instanceof Optional<?> optional) {
            return view(optional.orElse(null), depth);
        } else if (value instanceof AtomicReference<?> holder) {
            return view(holder.get(), depth);
        } else if (value instanceof AtomicBoolean flag) {
            return flag.get();
        } else if (value instanceof Map.Entry<?, ?> entry) {
            members.put("key", view(entry.getKey(), depth));
            members.put("value", view(entry.getValue(), depth));
        } else if (isText(value)) {
            return value.toString();
        } else if (type.getModule().isNamed()
                || type.isHidden()
                || value instanceof ModuleContext
                || value instanceof Scheduled) {
            throw refusal(type.isHidden() ? "a lambda" : "a " + type.getName());
        } else {
            FIELDS.get(type).forEach(field -> members.put(field.getName(), view(valueOf(field, value), depth)));
        }
        return members;
    }

    private static boolean isText(Object value) {
        return value instanceof CharSequence
                || value instanceof Message
                || (value.getClass().getModule().isNamed()
                        && SHOWN_AS_TEXT.matcher(value.getClass().getName()).matches());
    }

    private Map<String, @Nullable Object> members(Map<?, ?> map, int depth) {
        Map<String, @Nullable Object> members = new LinkedHashMap<>();
        map.forEach((key, value) -> members.put(nameOf(key), view(value, depth)));
        if (members.size() < map.size()) {
            throw refusal("a map with two keys that read the same");
        }
        return members;
    }

    private String nameOf(@Nullable Object key) {
        if (key instanceof Client client) {
            return String.valueOf(client.id());
        }
        if (key instanceof Enum<?> constant) {
            return constant.name();
        }
        if (key == null || key instanceof Number || key instanceof Boolean || key instanceof Record || isText(key)) {
            return String.valueOf(key);
        }
        throw refusal("a map whose keys are of " + key.getClass());
    }

    /** JSON has no NaN and no infinity; JavaScript writes null for those too. */
    private static @Nullable Object number(Number number) {
        if (number instanceof Integer
                || number instanceof Long
                || number instanceof Short
                || number instanceof Byte
                || number instanceof AtomicInteger
                || number instanceof AtomicLong
                || number instanceof LongAdder) {
            return number.longValue();
        }
        if (number instanceof BigDecimal || number instanceof BigInteger) {
            return number;
        }
        double value = number instanceof Float ? Double.parseDouble(number.toString()) : number.doubleValue();
        return Double.isFinite(value) ? value : null;
    }

    private IllegalArgumentException refusal(String what) {
        return new IllegalArgumentException(subject + " cannot be sent as JSON: it holds " + what);
    }
}
