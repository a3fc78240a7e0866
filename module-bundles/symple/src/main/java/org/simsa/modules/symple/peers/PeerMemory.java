package org.simsa.modules.symple.peers;

import java.util.Collection;
import java.util.Map;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.simsa.common.hosted.HeapShare;
import org.simsa.modules.symple.wire.SympleRejection;

/** Keeps peers, rooms, commands and tokens within Symple's share of the heap. Sizes are estimates on the high side. */
public final class PeerMemory {
    private static final int PERCENT_OF_HEAP = 5;
    private static final int CONTAINER_BYTES = 144;
    private static final int ENTRY_BYTES = 24;

    private final HeapShare share;

    /** @param measure what the module holds now */
    public PeerMemory(LongSupplier measure) {
        share = HeapShare.ofPercent(PERCENT_OF_HEAP, measure);
    }

    /** Refuses growth that does not fit. */
    public void require(long bytes) {
        if (!share.take(bytes)) {
            throw new SympleRejection(503, share.refusal("Symple"));
        }
    }

    /** Counts growth that cannot be refused. */
    public void add(long bytes) {
        share.add(bytes);
    }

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
