package org.simsa.modules.bridge;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import org.simsa.common.hosted.HeapShare;

/** Keeps the bridged clients of all bridges, and the messages that wait in them, within one share of the heap. */
final class BridgeMemory {

    /** Two threads' objects, and a socket with its buffers. */
    private static final int PLAIN_BYTES = 24 * 1024;

    private static final int TLS_BYTES = 96 * 1024;

    private final Set<BridgedClient> bridgedClients = ConcurrentHashMap.newKeySet();
    final HeapShare share = new HeapShare("Bridging", IllegalStateException::new, this::measure);

    /**
     * Each client reads its own copy of a broadcast, and needs several times its size to pass it on. A permit is for
     * reading one large frame. The others wait in the far server.
     */
    final Semaphore largeFrames =
            new Semaphore((int) Math.max(1, Runtime.getRuntime().maxMemory() >> 25), true);

    /** False if there is no room for it. */
    boolean admit(BridgedClient bridged) {
        return share.take(bytesOf(bridged)) && bridgedClients.add(bridged);
    }

    void forget(BridgedClient bridged) {
        bridgedClients.remove(bridged);
    }

    private long measure() {
        return bridgedClients.stream().mapToLong(BridgeMemory::bytesOf).sum();
    }

    private static long bytesOf(BridgedClient bridged) {
        return (bridged.target.tls() ? TLS_BYTES : PLAIN_BYTES) + bridged.waitingBytes;
    }
}
