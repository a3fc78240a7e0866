package org.simsa.transport.connection;

import io.netty.buffer.PooledByteBufAllocator;
import io.netty.util.internal.PlatformDependent;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.simsa.spi.routing.RouterThread;
import org.simsa.transport.socket.MemoryMeter;

/**
 * Keeps all connections' buffers together within {@code flow.memory}. Past half of it, reads become small and any
 * backlog holds up its module; past all of it, the connections that hold the most are closed.
 */
public final class MemoryBudget implements MemoryMeter {
    /** Asking the allocator is too slow to do for each buffer, so it is asked after this much growth. */
    private static final int CHECK_STEP = 256 * 1024;

    /** What the server's own code and tables need, with no peer connected. */
    private static final long SERVER_BYTES = 24L * 1024 * 1024;

    private static final long SMALL_HEAP_RESERVE = 16L * 1024 * 1024;

    private final PooledByteBufAllocator allocator;
    private final Supplier<Stream<MemoryHolder>> holders;
    private final RouterThread thread;
    private long limit;
    private long heapBytes;
    private long grownSinceCheck;
    /** Read by socket threads too. */
    private volatile boolean tight;

    private boolean exceeded;
    private boolean overrun;

    MemoryBudget(PooledByteBufAllocator allocator, Supplier<Stream<MemoryHolder>> holders, RouterThread thread) {
        this.allocator = allocator;
        this.holders = holders;
        this.thread = thread;
    }

    /** The heap that there is to share out. */
    private static long spareHeap() {
        long heap = Runtime.getRuntime().maxMemory();
        return Math.max(heap - SERVER_BYTES, heap / 4);
    }

    /** The heap for connections that hold nothing. A small heap needs more of itself for other things. */
    static long connectionsShare() {
        return Math.max(spareHeap() / 5, (spareHeap() - SMALL_HEAP_RESERVE) / 3);
    }

    /** With 0, a share of what the JVM allows: the rest is for connections, modules and what pooling wastes. */
    void setLimit(long bytes) {
        limit = bytes > 0 ? bytes : Math.min(spareHeap() / 4, PlatformDependent.maxDirectMemory() / 3);
    }

    @Override
    public void charge(long bytes) {
        heapBytes += bytes;
        noteGrowth(Math.max(0, bytes));
    }

    /** Buffers are counted by the allocator, where one that many connections share counts once. */
    @Override
    public void noteGrowth(long bytes) {
        grownSinceCheck += bytes;
        if (grownSinceCheck >= CHECK_STEP) {
            check();
        }
    }

    void check() {
        grownSinceCheck = 0;
        long used = used();
        tight = used > limit / 2;
        overrun = used > limit + limit / 4;
        if (used > limit && !exceeded) {
            exceeded = true;
            thread.execute(this::evict);
        }
    }

    private void evict() {
        exceeded = false;
        overrun = false;
        PriorityQueue<Holding> largestFirst = holders.get()
                .map(holder -> new Holding(holder, holder.heldBytes()))
                .filter(holding -> holding.bytes() > Network.SMALLEST_READ)
                .collect(Collectors.toCollection(() -> new PriorityQueue<>(
                        Comparator.comparingLong(Holding::bytes).reversed())));
        // Going a little below the limit keeps this walk over all connections rare.
        long excess = used() - (limit - limit / 8);
        while (excess > 0 && !largestFirst.isEmpty()) {
            Holding largest = largestFirst.remove();
            largest.holder().evict();
            excess -= largest.bytes();
        }
        // What they shared with others is not free yet, so more may have to go.
        if (excess <= 0) {
            thread.execute(this::check);
        }
    }

    public long used() {
        return heapBytes + allocator.pinnedDirectMemory() + allocator.pinnedHeapMemory();
    }

    /**
     * Whether far more than the limit is used. Eviction comes only after the current batch, so whatever multiplies its
     * input within a batch must stop by itself.
     */
    public boolean isOverrun() {
        return overrun;
    }

    public long limit() {
        return limit;
    }

    public boolean isTight() {
        return tight;
    }

    private record Holding(MemoryHolder holder, long bytes) {}
}
