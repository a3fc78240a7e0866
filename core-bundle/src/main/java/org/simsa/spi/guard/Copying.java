package org.simsa.spi.guard;

import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The server copying a module's state on that module's thread. Neither the time nor the memory that this takes is the
 * module's fault. So a {@link Deadline} starts again while the copy advances, the {@link HeapWatch} leaves a large copy
 * alone, and the copy gives up by itself before the heap is full. For one thread.
 */
public final class Copying implements AutoCloseable {
    /** The copy would fill the heap. */
    public static final class NoRoom extends RuntimeException {
        private static final long serialVersionUID = 1L;

        NoRoom() {
            super(null, null, false, false);
        }
    }

    /** Roughly how much a copy allocates between two looks at the heap. */
    private static final int BYTES_BETWEEN_LOOKS = 128 << 10;

    private static final int LARGE_BYTES = 1 << 20;
    private static final Duration STUCK_AFTER = Duration.ofSeconds(10);
    private static final Map<Thread, Long> PROGRESS = Collections.synchronizedMap(new WeakHashMap<>());
    private static final AtomicLong ALL_PROGRESS = new AtomicLong();
    private static final AtomicLong LARGE_ENDED = new AtomicLong();
    private static final AtomicInteger LARGE_COPIES = new AtomicInteger();

    private static volatile long lastLargeStep;

    private final double share;
    private long counted;
    private long nextLook = BYTES_BETWEEN_LOOKS;
    private boolean large;

    /** @param share how much of the heap all live objects may take while it runs */
    public Copying(double share) {
        this.share = share;
    }

    /**
     * Counts a step that allocates about this much.
     *
     * @throws NoRoom if the heap cannot spare it
     */
    public void step(long bytes) {
        counted += bytes;
        if (counted >= nextLook) {
            nextLook = counted + BYTES_BETWEEN_LOOKS;
            if (!large && counted >= LARGE_BYTES) {
                large = true;
                LARGE_COPIES.incrementAndGet();
            }
            if (large) {
                lastLargeStep = System.nanoTime();
            }
            noteProgress();
            if (!HeapWatch.hasRoom(bytes, share)) {
                throw new NoRoom();
            }
        }
    }

    /** Also for a step that allocates nothing, such as a write that the database has taken. */
    public static void noteProgress() {
        PROGRESS.put(Thread.currentThread(), ALL_PROGRESS.incrementAndGet());
    }

    /** A number that changes while this thread copies. */
    public static long progressOf(Thread thread) {
        return PROGRESS.getOrDefault(thread, 0L);
    }

    /** A number that changes while any thread copies. */
    public static long progressOfAll() {
        return ALL_PROGRESS.get();
    }

    /** How many large copies have ended. */
    static long largeEnded() {
        return LARGE_ENDED.get();
    }

    /** One that is stuck in a module's code does not count for ever. */
    static boolean isAnyLarge() {
        return LARGE_COPIES.get() > 0 && System.nanoTime() - lastLargeStep < STUCK_AFTER.toNanos();
    }

    @Override
    public void close() {
        if (large) {
            large = false;
            LARGE_ENDED.incrementAndGet();
            LARGE_COPIES.decrementAndGet();
        }
    }
}
