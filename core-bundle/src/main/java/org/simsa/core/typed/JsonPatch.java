package org.simsa.core.typed;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The JSON Patch (RFC 6902) that turns one tree into another. */
final class JsonPatch {
    private final List<Map<String, @Nullable Object>> operations = new ArrayList<>();

    private JsonPatch() {}

    /** Empty if they are equal. */
    static List<Map<String, @Nullable Object>> between(Map<?, ?> before, Map<?, ?> after) {
        JsonPatch patch = new JsonPatch();
        patch.members("", before, after);
        return patch.operations;
    }

    private void values(String path, @Nullable Object before, @Nullable Object after) {
        if (before instanceof Map<?, ?> old && after instanceof Map<?, ?> now) {
            members(path, old, now);
        } else if (before instanceof List<?> old && after instanceof List<?> now) {
            elements(path, old, now);
        } else {
            add("replace", path, after);
        }
    }

    private void members(String path, Map<?, ?> before, Map<?, ?> after) {
        for (Object name : before.keySet()) {
            if (!after.containsKey(name)) {
                add("remove", pathOf(path, name), null);
            }
        }
        after.forEach((name, value) -> {
            if (!before.containsKey(name)) {
                add("add", pathOf(path, name), value);
            } else if (!Objects.equals(before.get(name), value)) {
                values(pathOf(path, name), before.get(name), value);
            }
        });
    }

    /** What is the same at the end is set aside, so that an insertion or a removal anywhere is one operation. */
    private void elements(String path, List<?> before, List<?> after) {
        int oldEnd = before.size();
        int newEnd = after.size();
        while (oldEnd > 0 && newEnd > 0 && Objects.equals(before.get(oldEnd - 1), after.get(newEnd - 1))) {
            oldEnd--;
            newEnd--;
        }
        int first = operations.size();
        int common = Math.min(oldEnd, newEnd);
        for (int i = 0; i < common; i++) {
            if (!Objects.equals(before.get(i), after.get(i))) {
                values(path + "/" + i, before.get(i), after.get(i));
            }
        }
        for (int i = oldEnd - 1; i >= common; i--) {
            add("remove", path + "/" + i, null);
        }
        for (int i = common; i < newEnd; i++) {
            add("add", path + "/" + i, after.get(i));
        }
        if (operations.size() - first > Math.max(2, after.size() / 2)) {
            // Most of it has changed, and the list itself is shorter than the operations.
            operations.subList(first, operations.size()).clear();
            add("replace", path, after);
        }
    }

    private static String pathOf(String parent, Object name) {
        return parent + "/" + name.toString().replace("~", "~0").replace("/", "~1");
    }

    private void add(String kind, String path, @Nullable Object value) {
        Map<String, @Nullable Object> operation = new LinkedHashMap<>(4);
        operation.put("op", kind);
        operation.put("path", path);
        if (!kind.equals("remove")) {
            operation.put("value", value);
        }
        operations.add(operation);
    }
}
