package org.simsa.modules.symple.peers;

import java.util.Collection;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.simsa.common.hosted.HeapShare;

/** Estimates for Symple's share of the heap. */
public final class JsonSize {
    private static final int CONTAINER_BYTES = 144;
    private static final int ENTRY_BYTES = 24;

    private JsonSize() {}

    /** What parsed JSON takes, which for many small values is far more than its text. */
    public static long bytesOf(@Nullable Object json) {
        if (json instanceof Map<?, ?> members) {
            return bytesOf(members.keySet()) + bytesOf(members.values()) - CONTAINER_BYTES;
        }
        if (json instanceof Collection<?> items) {
            return CONTAINER_BYTES
                    + items.stream()
                            .mapToLong(item -> ENTRY_BYTES + bytesOf(item))
                            .sum();
        }
        return HeapShare.bytesOf(String.valueOf(json));
    }
}
