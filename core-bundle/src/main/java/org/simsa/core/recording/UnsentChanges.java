package org.simsa.core.recording;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.simsa.core.typed.JsonText;
import org.simsa.core.typed.SharedState;

/** Finds the shared fields that a step has changed while a patch waits. A change that the next step undoes is in no patch. */
final class UnsentChanges {
    /** Larger shared fields are compared only when a patch is sent. */
    private static final int LARGEST_COMPARED_BYTES = 16 * 1024;

    private @Nullable Map<?, ?> published;
    private Map<?, ?> known = Map.of();

    /** Those that are not as at the last patch or the last call. */
    @SuppressWarnings("ReferenceEquality") // Each patch makes a new tree.
    Map<?, ?> take(SharedState shared) {
        if (published != shared.publishedFields()) {
            published = shared.publishedFields();
            known = published;
        }
        Map<?, ?> before = known;
        known = JsonText.roughBytesOf(before) < LARGEST_COMPARED_BYTES
                ? shared.presentFields().orElse(before)
                : before;
        Map<Object, @Nullable Object> changed = new LinkedHashMap<>(known);
        changed.entrySet().removeIf(field -> Objects.equals(field.getValue(), before.get(field.getKey())));
        return changed;
    }
}
