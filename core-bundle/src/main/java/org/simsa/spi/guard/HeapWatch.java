package org.simsa.spi.guard;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Notices that the heap is nearly full, and keeps reserves so that there is memory left to act on it. */
public final class HeapWatch implements AutoCloseable {
    /** The share of the heap that live objects may take after work that the server can refuse. */
    public static final double SPARING = 0.8;

    /** The share that they may take during work without which state would be lost. */
    public static final double BRIEFLY = 0.94;

    /** Beyond this share the collector leaves the server hardly any time. */
    private static final double FULL = 0.9;

    /** A server's heap may be full of garbage, and only a collection tells. This spaces them out. */
    private static final Duration BETWEEN_COLLECTIONS = Duration.ofSeconds(2);

    private static final double MARGIN = 0.03;
    private static final int POLLS_BEFORE_COLLECTING = 3;
    private static final int RESERVE_BYTES = 1 << 20;

    /** One for stopping a module and one for exiting, since a module that goes on may use up the first. */
    private static final AtomicReferenceArray<byte @Nullable []> RESERVES = new AtomicReferenceArray<>(2);

    private static volatile @Nullable HeapWatch running;

    private final Thread thread = VitalThreads.named("simsa-heap-watch").newThread(this::watch);
    private final Runnable onFull;
    private volatile boolean ranOut;

    /** @param onFull runs on the watch's own thread while live objects fill the heap, and may block */
    public HeapWatch(Runnable onFull) {
        this.onFull = onFull;
        fillReserves();
        running = this;
        thread.start();
    }

    /** Some thread met an {@link OutOfMemoryError}. Allocates nothing. */
    public static void ranOut() {
        RESERVES.set(0, null);
        HeapWatch watch = running;
        if (watch != null) {
            watch.ranOut = true;
            LockSupport.unpark(watch.thread);
        }
    }

    /** Whether live objects fill the heap. Blocks for a full collection. */
    public static boolean isFull() {
        if (looksFull()) {
            System.gc();
        }
        return looksFull();
    }

    /** Whether live objects would stay within this share with that many bytes more. May block for a full collection. */
    public static boolean hasRoom(long bytes, double share) {
        long heap = Runtime.getRuntime().maxMemory();
        // The margin keeps a caller that is just under its share from collecting at every step.
        if (usedBytes() + bytes <= (share + MARGIN) * heap) {
            return true;
        }
        System.gc();
        return usedBytes() + bytes <= share * heap;
    }

    public static long usedBytes() {
        return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
    }

    static void releaseReserves() {
        RESERVES.set(0, null);
        RESERVES.set(1, null);
    }

    private static boolean looksFull() {
        return usedBytes() > FULL * Runtime.getRuntime().maxMemory();
    }

    private static void fillReserves() {
        for (int i = 0; i < RESERVES.length(); i++) {
            if (RESERVES.get(i) == null) {
                RESERVES.set(i, new byte[RESERVE_BYTES]);
            }
        }
    }

    private void watch() {
        long nextCollection = System.nanoTime();
        int fullPolls = 0;
        while (running == this) {
            LockSupport.parkNanos(Deadline.STEP.toNanos());
            Thread.interrupted();
            fullPolls = looksFull() && !Copying.isAnyLarge() ? fullPolls + 1 : 0;
            if (ranOut || (fullPolls >= POLLS_BEFORE_COLLECTING && System.nanoTime() - nextCollection >= 0)) {
                ranOut = false;
                long copies = Copying.largeEnded();
                // What a copy held during the collection says nothing about any module.
                if (isFull() && !Copying.isAnyLarge() && copies == Copying.largeEnded()) {
                    RESERVES.set(0, null);
                    onFull.run();
                }
                if (!looksFull()) {
                    fillReserves();
                }
                nextCollection = System.nanoTime() + BETWEEN_COLLECTIONS.toNanos();
            }
        }
    }

    @Override
    public void close() {
        running = null;
    }
}
