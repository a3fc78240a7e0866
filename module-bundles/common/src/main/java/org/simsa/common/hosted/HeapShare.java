package org.simsa.common.hosted;

import java.util.function.Function;
import java.util.function.LongSupplier;

/**
 * The part of the heap that a module lets its peers fill. Only growth is reported to it. When the sum passes the limit
 * the module's state is measured afresh, so nothing needs to be given back, and a swap needs no care.
 */
public class HeapShare {
    /**
     * The most packets, fields or words that one message may be cut into. Each becomes objects of about 100 bytes,
     * however short it is, so together they take under 3% of the heap.
     */
    public static final int MOST_PARTS =
            (int) Math.min(Integer.MAX_VALUE - 1, Runtime.getRuntime().maxMemory() / 4096);

    /** Anything larger may fill only three quarters, so that newcomers still get in when bulky data does not. */
    private static final int SMALL_BYTES = 4096;

    private static final int STRING_BYTES = 48;

    private static final int PERCENT_OF_HEAP = 5;

    private final long limit;
    private final String module;
    private final Function<String, RuntimeException> refuse;
    private final LongSupplier measure;

    /** Never less than what is held. It starts at the limit, so that the first question measures. */
    private long atMost;

    HeapShare(long limit, String module, Function<String, RuntimeException> refuse, LongSupplier measure) {
        this.module = module;
        this.refuse = refuse;
        this.limit = limit;
        this.measure = measure;
        this.atMost = limit;
    }

    /**
     * @param refuse makes the protocol's exception of the {@link #refusal}
     * @param measure what the module holds for its peers now, in bytes, by estimates that err on the high side
     */
    public HeapShare(String module, Function<String, RuntimeException> refuse, LongSupplier measure) {
        this(Runtime.getRuntime().maxMemory() / 100 * PERCENT_OF_HEAP, module, refuse, measure);
    }

    /** Refuses growth that does not fit. */
    public void require(long bytes) {
        if (!take(bytes)) {
            throw refuse.apply(refusal());
        }
    }

    /** Whether the state may grow by this much. If so, it is taken to have grown. Shrinking is always allowed. */
    public synchronized boolean take(long bytes) {
        if (bytes <= 0) {
            return true;
        }
        long ceiling = bytes > SMALL_BYTES ? limit - limit / 4 : limit;
        if (atMost + bytes > ceiling) {
            atMost = measure.getAsLong();
        }
        if (atMost + bytes > ceiling) {
            return false;
        }
        atMost += bytes;
        return true;
    }

    /** Counts growth that cannot be refused. */
    public synchronized void add(long bytes) {
        atMost += bytes;
    }

    /** What a string takes in the heap or as UTF-8 in a snapshot, whichever is more. */
    public static long bytesOf(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) > 0x7f) {
                return STRING_BYTES + 3L * text.length();
            }
        }
        return STRING_BYTES + text.length();
    }

    /** Why a peer is refused. */
    public String refusal() {
        return module + " holds all that its share of the server's memory allows (" + limit / 1024
                + " KiB; -Xmx in JAVA_OPTS).";
    }
}
