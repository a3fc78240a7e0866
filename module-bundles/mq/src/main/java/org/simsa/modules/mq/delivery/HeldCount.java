package org.simsa.modules.mq.delivery;

/** Counts the unacknowledged messages of all connections. When they fill their share of the heap, further ones wait. */
final class HeldCount {
    /** What a connection may hold even then, so that those who acknowledge are not stopped by those who do not. */
    static final int FEW = 4;

    private static final int BYTES_EACH = 256;
    private static final long MOST = Runtime.getRuntime().maxMemory() / 100 * 3 / BYTES_EACH;

    private long count;
    private boolean full;

    void add(int messages) {
        count += messages;
        full |= count >= MOST;
    }

    boolean isFull() {
        return full;
    }

    /** True, once, when a quarter has come free since it was full. */
    boolean hasEased() {
        boolean eased = full && count < MOST - MOST / 4;
        full &= !eased;
        return eased;
    }
}
