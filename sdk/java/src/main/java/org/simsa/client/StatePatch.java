package org.simsa.client;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Applies a JSON Patch (RFC 6902). The document that it is given stays as it is, so other threads may go on reading it:
 * the result has copies of the maps and lists on the way to each change, and shares the rest.
 */
final class StatePatch {
    private static final Pattern NO_POINTER = Pattern.compile("^[^/]|~(?![01])");
    private static final Pattern INDEX = Pattern.compile("0|[1-9]\\d{0,8}");

    // For each read-only copy that this patch has made, the map or list behind it. So nothing is copied twice.
    private final IdentityHashMap<Object, Map<Object, @Nullable Object>> ownMaps = new IdentityHashMap<>();
    private final IdentityHashMap<Object, List<@Nullable Object>> ownLists = new IdentityHashMap<>();

    private @Nullable Object root;

    private StatePatch(@Nullable Object root) {
        this.root = root;
    }

    /** @throws IllegalArgumentException if the patch is not valid, or does not fit */
    static @Nullable Object apply(@Nullable Object document, @Nullable Object patch) {
        if (!(patch instanceof List<?> operations)) {
            throw new IllegalArgumentException("a patch must be a list of operations");
        }
        StatePatch edit = new StatePatch(document);
        for (Object each : operations) {
            if (!(each instanceof Map<?, ?> operation)) {
                throw new IllegalArgumentException("an operation of a patch must be an object");
            }
            try {
                edit.perform(operation);
            } catch (IllegalArgumentException misfit) {
                throw new IllegalArgumentException(
                        "cannot " + operation.get("op") + " '" + operation.get("path") + "' in a patch: "
                                + misfit.getMessage(),
                        misfit);
            }
        }
        return edit.root;
    }

    private void perform(Map<?, ?> operation) {
        List<String> path = keysOf(operation, "path");
        switch (String.valueOf(operation.get("op"))) {
            case "add" -> add(path, valueIn(operation));
            case "remove" -> remove(path);
            case "replace" -> replace(path, valueIn(operation));
            case "move" -> move(keysOf(operation, "from"), path);
            case "copy" -> {
                // The value will be in two places, so a later change to one of them must copy it anew.
                ownMaps.clear();
                ownLists.clear();
                add(path, get(keysOf(operation, "from")));
            }
            case "test" -> {
                if (!areEqual(get(path), valueIn(operation))) {
                    throw new IllegalArgumentException("the value is another");
                }
            }
            default -> throw new IllegalArgumentException("there is no such operation");
        }
    }

    private void add(List<String> path, @Nullable Object value) {
        if (path.isEmpty()) {
            root = value;
            return;
        }
        Object parent = ownParentOf(path);
        String key = path.get(path.size() - 1);
        List<@Nullable Object> list = ownLists.get(parent);
        if (list == null) {
            put(parent, key, value);
        } else {
            list.add(key.equals("-") ? list.size() : indexIn(list, key, list.size()), value);
        }
    }

    private void remove(List<String> path) {
        if (path.isEmpty()) {
            root = root instanceof List<?> ? List.of() : Map.of();
            return;
        }
        Object parent = ownParentOf(path);
        String key = path.get(path.size() - 1);
        childOf(parent, key);
        List<@Nullable Object> list = ownLists.get(parent);
        if (list == null) {
            Objects.requireNonNull(ownMaps.get(parent)).remove(key);
        } else {
            list.remove(Integer.parseInt(key));
        }
    }

    private void replace(List<String> path, @Nullable Object value) {
        get(path);
        if (path.isEmpty()) {
            root = value;
        } else {
            put(ownParentOf(path), path.get(path.size() - 1), value);
        }
    }

    private void move(List<String> from, List<String> path) {
        Object value = get(from);
        if (from.size() > path.size() || !path.subList(0, from.size()).equals(from)) {
            remove(from);
            add(path, value);
        } else if (from.size() < path.size()) {
            throw new IllegalArgumentException("a value cannot move into itself");
        }
    }

    private @Nullable Object get(List<String> path) {
        Object value = root;
        for (String key : path) {
            value = childOf(value, key);
        }
        return value;
    }

    /** The map or list that holds the path's last key. It and all above it become this patch's own. */
    private Object ownParentOf(List<String> path) {
        Object parent = own(root);
        root = parent;
        for (String key : path.subList(0, path.size() - 1)) {
            Object child = own(childOf(parent, key));
            put(parent, key, child);
            parent = child;
        }
        return parent;
    }

    private Object own(@Nullable Object container) {
        if (container instanceof Map<?, ?> members) {
            return ownMaps.containsKey(members) ? members : copyOf(members);
        } else if (container instanceof List<?> items) {
            return ownLists.containsKey(items) ? items : copyOf(items);
        }
        throw new IllegalArgumentException("only an object or a list has members");
    }

    private Object copyOf(Map<?, ?> members) {
        Map<Object, @Nullable Object> copy = new LinkedHashMap<>(members);
        Object readOnly = Collections.unmodifiableMap(copy);
        ownMaps.put(readOnly, copy);
        return readOnly;
    }

    private Object copyOf(List<?> items) {
        List<@Nullable Object> copy = new ArrayList<>(items);
        Object readOnly = Collections.unmodifiableList(copy);
        ownLists.put(readOnly, copy);
        return readOnly;
    }

    private void put(Object ownParent, String key, @Nullable Object value) {
        List<@Nullable Object> list = ownLists.get(ownParent);
        if (list == null) {
            Objects.requireNonNull(ownMaps.get(ownParent)).put(key, value);
        } else {
            list.set(Integer.parseInt(key), value);
        }
    }

    private static @Nullable Object childOf(@Nullable Object parent, String key) {
        if (parent instanceof List<?> items) {
            return items.get(indexIn(items, key, items.size() - 1));
        } else if (parent instanceof Map<?, ?> members && members.containsKey(key)) {
            return members.get(key);
        }
        throw new IllegalArgumentException("there is no member '" + key + "'");
    }

    private static int indexIn(List<?> list, String key, int highest) {
        if (!INDEX.matcher(key).matches() || Integer.parseInt(key) > highest) {
            throw new IllegalArgumentException("a list of " + list.size() + " has no place '" + key + "'");
        }
        return Integer.parseInt(key);
    }

    /** Splits a JSON Pointer (RFC 6901). */
    private static List<String> keysOf(Map<?, ?> operation, String member) {
        if (!(operation.get(member) instanceof String pointer)
                || NO_POINTER.matcher(pointer).find()) {
            throw new IllegalArgumentException("its " + member + " is no JSON Pointer");
        }
        return Stream.of(pointer.split("/", -1))
                .skip(1)
                .map(key -> key.replace("~1", "/").replace("~0", "~"))
                .toList();
    }

    private static @Nullable Object valueIn(Map<?, ?> operation) {
        if (!operation.containsKey("value")) {
            throw new IllegalArgumentException("it has no value");
        }
        return operation.get("value");
    }

    /** Unlike {@code equals}, it takes 1 and 1.0 for the same. */
    private static boolean areEqual(@Nullable Object one, @Nullable Object other) {
        if (one instanceof Number a && other instanceof Number b) {
            return new BigDecimal(a.toString()).compareTo(new BigDecimal(b.toString())) == 0;
        } else if (one instanceof List<?> a && other instanceof List<?> b) {
            return a.size() == b.size() && IntStream.range(0, a.size()).allMatch(i -> areEqual(a.get(i), b.get(i)));
        } else if (one instanceof Map<?, ?> a && other instanceof Map<?, ?> b) {
            return a.keySet().equals(b.keySet())
                    && a.keySet().stream().allMatch(key -> areEqual(a.get(key), b.get(key)));
        }
        return Objects.equals(one, other);
    }
}
