package org.simsa.transport.socket;

/** Where a socket reports the memory that its peer makes it hold. */
public interface MemoryMeter {
    /** Counts heap taken or, if negative, given back. */
    void charge(long bytes);

    /** Buffers are counted by their allocator. This says that they have grown. */
    void noteGrowth(long bytes);
}
