package org.simsa.modules.mq.delivery;

import java.util.function.LongSupplier;
import org.simsa.common.hosted.HeapShare;
import org.simsa.modules.mq.wire.ErrorId;

/** Keeps queues, memberships, lists and receipts within MQServer's share of the heap. Sizes are estimates on the high side. */
public final class MqMemory {
    public static final int BOX_BYTES = 448;

    /** A connection's place in a queue, with its reader. */
    public static final int MEMBER_BYTES = 512;

    /** A name in a notify list, with its entry among the watchers. */
    public static final int WATCH_BYTES = 384;

    public static final int APP_BYTES = 64;

    /** A connection to another module. */
    public static final int CALL_BYTES = 2048;

    private static final int PERCENT_OF_HEAP = 5;

    private final HeapShare share;

    /** @param measure what the module holds now */
    public MqMemory(LongSupplier measure) {
        share = HeapShare.ofPercent(PERCENT_OF_HEAP, measure);
    }

    /** Refuses growth that does not fit. */
    public void require(long bytes) {
        if (!share.take(bytes)) {
            throw ErrorId.ELIMIT.because(share.refusal("MQServer"));
        }
    }

    /** Counts growth that cannot be refused. */
    public void add(long bytes) {
        share.add(bytes);
    }
}
