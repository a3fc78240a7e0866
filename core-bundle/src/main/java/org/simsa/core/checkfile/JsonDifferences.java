package org.simsa.core.checkfile;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.Printable;

/** Says where one JSON tree differs from the one that was expected. 1 and 1.0 are the same. */
public final class JsonDifferences {
    private static final int MOST_DIFFERENCES = 10;
    private static final int LONGEST_VALUE = 200;

    private final List<String> found = new ArrayList<>();
    private final boolean exact;

    private JsonDifferences(boolean exact) {
        this.exact = exact;
    }

    /** @param exact false if an object may have further members */
    public static List<String> between(@Nullable Object expected, @Nullable Object came, boolean exact) {
        if (Objects.equals(expected, came)) {
            return List.of();
        }
        JsonDifferences differences = new JsonDifferences(exact);
        differences.compare("", expected, came);
        return differences.found;
    }

    public static boolean areEqual(@Nullable Object one, @Nullable Object other) {
        return between(one, other, true).isEmpty();
    }

    private void compare(String path, @Nullable Object expected, @Nullable Object came) {
        if (found.size() >= MOST_DIFFERENCES) {
            return;
        }
        if (expected instanceof Map<?, ?> wanted && came instanceof Map<?, ?> members) {
            compareMembers(path.isEmpty() ? "" : path + ".", wanted, members);
        } else if (expected instanceof List<?> wanted
                && came instanceof List<?> items
                && wanted.size() == items.size()) {
            int before = found.size();
            for (int i = 0; i < wanted.size(); i++) {
                compare(path + "[" + i + "]", wanted.get(i), items.get(i));
            }
            if (found.size() > before && new HashSet<>(wanted).equals(new HashSet<>(items))) {
                found.subList(before, found.size()).clear();
                add(path, shown(expected), shown(came) + ", the same in another order");
            }
        } else if (!areSame(expected, came)) {
            add(path, shown(expected), shown(came));
        }
    }

    private void compareMembers(String prefix, Map<?, ?> wanted, Map<?, ?> members) {
        wanted.forEach((name, value) -> {
            if (members.containsKey(name)) {
                compare(prefix + name, value, members.get(name));
            } else {
                add(prefix + name, shown(value), "no such member");
            }
        });
        members.forEach((name, value) -> {
            if (exact && !wanted.containsKey(name)) {
                add(prefix + name, "no such member", shown(value));
            }
        });
    }

    private static boolean areSame(@Nullable Object one, @Nullable Object other) {
        if (one instanceof Number a && other instanceof Number b) {
            return a instanceof Double || b instanceof Double
                    ? a.doubleValue() == b.doubleValue()
                    : a.toString().equals(b.toString());
        }
        return Objects.equals(one, other);
    }

    private void add(String path, String expected, String came) {
        if (found.size() < MOST_DIFFERENCES) {
            found.add(Printable.of(path.isEmpty() ? "" : path + ": ") + "expected " + expected + ", came " + came);
        }
    }

    private static String shown(@Nullable Object tree) {
        String json = CheckText.json(tree);
        return json.length() > LONGEST_VALUE ? json.substring(0, LONGEST_VALUE) + "..." : json;
    }
}
