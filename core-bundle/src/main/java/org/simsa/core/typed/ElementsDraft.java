package org.simsa.core.typed;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A JSON list in the making. If it turns out to equal the one that was in its place before, that is used again. */
final class ElementsDraft {
    private final @Nullable List<?> before;

    /** Null for as long as the elements are those of the earlier list. */
    private @Nullable List<@Nullable Object> own;

    private int size;

    ElementsDraft(@Nullable Object before) {
        this.before = before instanceof List<?> list ? list : null;
    }

    int size() {
        return size;
    }

    /** What was in the place of the next element. */
    @Nullable
    Object nextBefore() {
        return before != null && size < before.size() ? before.get(size) : null;
    }

    void add(@Nullable Object tree) {
        if (own != null || before == null || size == before.size() || !isSame(tree, before.get(size))) {
            own().add(tree);
        }
        size++;
    }

    private List<@Nullable Object> own() {
        if (own == null) {
            own = new ArrayList<>(before == null ? 4 : before.size() + 1);
            own.addAll(before == null ? List.of() : before.subList(0, size));
        }
        return own;
    }

    List<?> finish() {
        return own == null && before != null && size == before.size() ? before : own();
    }

    /** A list or an object that is equal has been used again, so it need not be looked into. */
    @SuppressWarnings("ReferenceEquality")
    static boolean isSame(@Nullable Object tree, @Nullable Object before) {
        return tree == before
                || ((tree instanceof String || tree instanceof Number || tree instanceof Boolean)
                        && tree.equals(before));
    }
}
