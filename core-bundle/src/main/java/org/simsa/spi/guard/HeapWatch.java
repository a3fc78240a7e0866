package org.simsa.spi.guard;

import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Notices that the heap is nearly full, and keeps a reserve so that there is memory left to act on it. */
public final class HeapWatch {
    @SuppressWarnings("UnusedVariable") // It is held only to be let go.
    private static volatile byte @Nullable [] reserve;

    private static volatile @Nullable Thread watcher;

    private HeapWatch() {}

    /** Some thread met an {@link OutOfMemoryError}. Allocates nothing. */
    public static void ranOut() {
        releaseReserve();
        LockSupport.unpark(watcher);
    }

    static void releaseReserve() {
        reserve = null;
    }
}
