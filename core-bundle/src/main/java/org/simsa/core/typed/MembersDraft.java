package org.simsa.core.typed;

import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** As {@link ElementsDraft}, for a JSON object. */
final class MembersDraft {
    private final @Nullable Map<?, ?> before;
    private final Iterator<? extends Map.Entry<?, ?>> earlier;

    /** Null for as long as the members are those of the earlier object, in its order. */
    private @Nullable Map<Object, @Nullable Object> own;

    private @Nullable Object valueBefore;
    private int size;

    MembersDraft(@Nullable Object before) {
        this.before = before instanceof Map<?, ?> map ? map : null;
        this.earlier = this.before == null
                ? Collections.emptyIterator()
                : this.before.entrySet().iterator();
    }

    /** Begins a member, and says whether it is the first of that name. {@link #put} must follow. */
    boolean begin(String name) {
        Map.Entry<?, ?> next = own == null && earlier.hasNext() ? earlier.next() : null;
        if (next != null && name.equals(next.getKey())) {
            valueBefore = next.getValue();
            return true;
        }
        valueBefore = before == null ? null : before.get(name);
        return !own().containsKey(name);
    }

    /** What the member that has been begun held before. */
    @Nullable
    Object valueBefore() {
        return valueBefore;
    }

    void put(String name, @Nullable Object tree) {
        if (own != null || !ElementsDraft.isSame(tree, valueBefore)) {
            own().put(name, tree);
        }
        size++;
    }

    private Map<Object, @Nullable Object> own() {
        if (own == null) {
            own = new LinkedHashMap<>(before == null ? 4 : 2 * before.size());
            if (before != null) {
                Iterator<? extends Map.Entry<?, ?>> members = before.entrySet().iterator();
                for (int i = 0; i < size; i++) {
                    Map.Entry<?, ?> member = members.next();
                    own.put(member.getKey(), member.getValue());
                }
            }
        }
        return own;
    }

    Map<?, ?> finish() {
        return own == null && before != null && size == before.size() ? before : own();
    }
}
