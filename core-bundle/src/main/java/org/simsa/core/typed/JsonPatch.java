package org.simsa.core.typed;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The JSON Patch (RFC 6902) that turns one tree into another. */
final class JsonPatch {
    private static final int OPERATION_BYTES = 50;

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

    /** Elements that have merely shifted cost nothing, wherever others came or went. */
    private void elements(String path, List<?> before, List<?> after) {
        int start = 0;
        int oldEnd = before.size();
        int newEnd = after.size();
        while (oldEnd > 0 && newEnd > 0 && Objects.equals(before.get(oldEnd - 1), after.get(newEnd - 1))) {
            oldEnd--;
            newEnd--;
        }
        while (start < oldEnd && start < newEnd && Objects.equals(before.get(start), after.get(start))) {
            start++;
        }
        List<?> olds = before.subList(start, oldEnd);
        List<?> news = after.subList(start, newEnd);
        JsonPatch shortest = new JsonPatch();
        int[] sources = olds.size() > 1 && news.size() > 1 ? ListMatch.between(olds, news) : new int[0];
        shortest.matched(path, start, olds, news, sources);
        if (shortest.operations.size() > 2
                && IntStream.range(0, sources.length).anyMatch(i -> sources[i] >= 0 && sources[i] != i)) {
            // On a board of few kinds of values, a match may be chance.
            JsonPatch inPlace = new JsonPatch();
            inPlace.inPlace(path, start, olds, news);
            shortest = inPlace.roughBytes() < shortest.roughBytes() ? inPlace : shortest;
        }
        if (shortest.operations.size() > 2 && shortest.roughBytes() > OPERATION_BYTES + JsonText.roughBytesOf(after)) {
            add("replace", path, after);
        } else {
            operations.addAll(shortest.operations);
        }
    }

    /** @param sources as {@link ListMatch} gives them */
    private void matched(String path, int start, List<?> before, List<?> after, int[] sources) {
        int oldDone = 0;
        int newDone = 0;
        for (int i = 0; i < sources.length; i++) {
            if (sources[i] != ListMatch.NONE && Objects.equals(before.get(sources[i]), after.get(i))) {
                inPlace(path, start + newDone, before.subList(oldDone, sources[i]), after.subList(newDone, i));
                oldDone = sources[i] + 1;
                newDone = i + 1;
            }
        }
        inPlace(path, start + newDone, before.subList(oldDone, before.size()), after.subList(newDone, after.size()));
    }

    /** Turns the elements from this index on into the others, each into the one in its place. */
    private void inPlace(String path, int start, List<?> before, List<?> after) {
        int common = Math.min(before.size(), after.size());
        for (int i = 0; i < common; i++) {
            if (!Objects.equals(before.get(i), after.get(i))) {
                values(path + "/" + (start + i), before.get(i), after.get(i));
            }
        }
        for (int i = before.size() - 1; i >= common; i--) {
            add("remove", path + "/" + (start + i), null);
        }
        for (int i = common; i < after.size(); i++) {
            add("add", path + "/" + (start + i), after.get(i));
        }
    }

    private long roughBytes() {
        return JsonText.roughBytesOf(operations);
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
