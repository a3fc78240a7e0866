package org.simsa.modules.bridge;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import org.simsa.common.hosted.HeapShare;

/** Keeps the bridged clients of all bridges, and the messages that wait in them, within one share of the heap. */
final class BridgeMemory {
    private static final int PERCENT_OF_HEAP = 5;

    /** Two threads' objects, and a socket with its buffers. */
    private static final int PLAIN_BYTES = 24 * 1024;

    private static final int TLS_BYTES = 96 * 1024;

    private final Set<BridgedClient> bridgedClients = ConcurrentHashMap.newKeySet();
    private final HeapShare share = HeapShare.ofPercent(
            PERCENT_OF_HEAP,
            () -> bridgedClients.stream().mapToLong(BridgeMemory::bytesOf).sum());

    /** Each client reads its own copy of a broadcast, and needs several times its size to pass it on. */
    private final Semaphore largeFrames =
            new Semaphore((int) Math.max(1, Runtime.getRuntime().maxMemory() >> 25), true);

    /** A permit is for reading one large frame. The others wait in the far server. */
    Semaphore largeFrames() {
        return largeFrames;
    }

    /** False if there is no room for it. */
    boolean admit(BridgedClient bridged) {
        return share.take(bytesOf(bridged)) && bridgedClients.add(bridged);
    }

    void forget(BridgedClient bridged) {
        bridgedClients.remove(bridged);
    }

    /** Whether this much more may wait. */
    boolean take(long bytes) {
        return share.take(bytes);
    }

    String refusal() {
        return share.refusal("Bridging");
    }

    private static long bytesOf(BridgedClient bridged) {
        return (bridged.usesTls() ? TLS_BYTES : PLAIN_BYTES) + bridged.waitingBytes();
    }
}
