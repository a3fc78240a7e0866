package org.simsa.core.checkfile;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A client's copy of a module's state, as maps and lists. It shares nothing with what it is given. */
public final class StateCopy {
    private Map<Object, @Nullable Object> state = new LinkedHashMap<>();

    /** It changes with the copy. */
    public Map<Object, @Nullable Object> tree() {
        return state;
    }

    /** @throws IllegalArgumentException if it is a patch that does not fit */
    public void apply(Payload update) {
        if (update.data() instanceof List<?> operations) {
            patch(operations);
        } else {
            replace((Map<?, ?>) requireNonNull(update.data()));
        }
    }

    public void replace(Map<?, ?> whole) {
        state = new LinkedHashMap<>();
        merge(whole);
    }

    /** Sets these members. Within an object that it has already, the others stay. */
    public void merge(Map<?, ?> members) {
        merge(state, members);
    }

    private static void merge(Map<Object, @Nullable Object> into, Map<?, ?> members) {
        members.forEach((name, value) -> {
            if (value instanceof Map<?, ?> inner && into.get(name) instanceof Map<?, ?> known) {
                merge(mapOf(known), inner);
            } else {
                into.put(name, copyOf(value));
            }
        });
    }

    private static @Nullable Object copyOf(@Nullable Object tree) {
        if (tree instanceof Map<?, ?> members) {
            Map<Object, @Nullable Object> copy = new LinkedHashMap<>();
            merge(copy, members);
            return copy;
        }
        if (tree instanceof List<?> elements) {
            List<@Nullable Object> copy = new ArrayList<>(elements.size());
            elements.forEach(element -> copy.add(copyOf(element)));
            return copy;
        }
        return tree;
    }

    /**
     * Applies {@code add}, {@code remove} and {@code replace} of a JSON Patch.
     *
     * @throws IllegalArgumentException if an operation does not fit
     */
    public void patch(List<?> operations) {
        for (Object operation : operations) {
            try {
                perform((Map<?, ?>) requireNonNull(operation));
            } catch (RuntimeException misfit) {
                throw new IllegalArgumentException(
                        "the patch " + CheckText.json(operation) + " does not fit the state", misfit);
            }
        }
    }

    /** The names and indexes in an operation's path. */
    public static List<String> stepsOf(Map<?, ?> operation) {
        String path = (String) requireNonNull(operation.get("path"));
        List<String> steps = Arrays.asList(path.split("/", -1));
        if (path.indexOf('~') >= 0) {
            steps.replaceAll(step -> step.replace("~1", "/").replace("~0", "~"));
        }
        return steps.subList(1, steps.size());
    }

    @SuppressWarnings("unchecked")
    private void perform(Map<?, ?> operation) {
        String kind = (String) requireNonNull(operation.get("op"));
        if (!kind.equals("add") && !kind.equals("remove") && !kind.equals("replace")) {
            throw new IllegalArgumentException(kind);
        }
        List<String> steps = stepsOf(operation);
        if (steps.isEmpty()) {
            replace((Map<?, ?>) requireNonNull(operation.get("value")));
            return;
        }
        Object parent = state;
        for (String step : steps.subList(0, steps.size() - 1)) {
            parent = requireNonNull(
                    parent instanceof List<?> list ? list.get(Integer.parseInt(step)) : ((Map<?, ?>) parent).get(step));
        }
        String key = steps.get(steps.size() - 1);
        if (parent instanceof List<?>) {
            List<@Nullable Object> list = (List<@Nullable Object>) parent;
            int index = key.equals("-") ? list.size() : Integer.parseInt(key);
            if (!kind.equals("add")) {
                list.remove(index);
            }
            if (!kind.equals("remove")) {
                list.add(index, copyOf(operation.get("value")));
            }
        } else if (kind.equals("remove")) {
            mapOf(parent).remove(key);
        } else {
            mapOf(parent).put(key, copyOf(operation.get("value")));
        }
    }

    @SuppressWarnings("unchecked")
    private static Map<Object, @Nullable Object> mapOf(Object tree) {
        return (Map<Object, @Nullable Object>) tree;
    }
}
