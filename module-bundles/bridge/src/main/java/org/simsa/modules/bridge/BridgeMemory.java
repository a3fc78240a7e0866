package org.simsa.modules.bridge;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.simsa.common.hosted.HeapShare;

/** Keeps the crossings of all bridges, and the messages that wait in them, within one share of the heap. */
final class BridgeMemory {
    private static final int PERCENT_OF_HEAP = 5;

    /** Two threads' objects, and a socket with its buffers. */
    private static final int PLAIN_BYTES = 24 * 1024;

    private static final int TLS_BYTES = 96 * 1024;

    private final Set<BridgedClient> crossings = ConcurrentHashMap.newKeySet();
    private final HeapShare share = HeapShare.ofPercent(
            PERCENT_OF_HEAP,
            () -> crossings.stream().mapToLong(BridgeMemory::bytesOf).sum());

    /** False if there is no room for it. */
    boolean admit(BridgedClient crossing) {
        return share.take(bytesOf(crossing)) && crossings.add(crossing);
    }

    void forget(BridgedClient crossing) {
        crossings.remove(crossing);
    }

    /** Whether this much more may wait. */
    boolean take(long bytes) {
        return share.take(bytes);
    }

    String refusal() {
        return share.refusal("Bridging");
    }

    private static long bytesOf(BridgedClient crossing) {
        return (crossing.usesTls() ? TLS_BYTES : PLAIN_BYTES) + crossing.waitingBytes();
    }
}
