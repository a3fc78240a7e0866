package org.simsa.client;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.function.BooleanSupplier;

/** What has been sent to the server and may have to be sent again, and which of it the present link still lacks. */
final class UnacknowledgedFrames {
    private static final int FRAME_OVERHEAD = 32;

    private static final class Held {
        final byte[] frame;
        final BooleanSupplier withdrawn;

        Held(byte[] frame, BooleanSupplier withdrawn) {
            this.frame = frame;
            this.withdrawn = withdrawn;
        }
    }

    private final Queue<Held> held = new ArrayDeque<>();
    private List<Held> unwritten = new ArrayList<>();
    private long acknowledged;
    long heldBytes;
    long unwrittenBytes;

    void add(byte[] frame, BooleanSupplier withdrawn) {
        Held added = new Held(frame, withdrawn);
        held.add(added);
        unwritten.add(added);
        heldBytes += frame.length + FRAME_OVERHEAD;
        unwrittenBytes += frame.length;
    }

    /** The server has received this many frames in all. */
    void acknowledge(long count) {
        for (; acknowledged < count && !held.isEmpty(); acknowledged++) {
            heldBytes -= held.remove().frame.length + FRAME_OVERHEAD;
        }
    }

    /** A new link lacks all that is held. */
    void rewind() {
        unwritten = new ArrayList<>(held);
    }

    /** The server has none of these, so it does not miss one that is withdrawn: both sides count only what is written. */
    List<byte[]> takeUnwritten() {
        List<byte[]> taken = new ArrayList<>(unwritten.size());
        for (Held each : unwritten) {
            if (!each.withdrawn.getAsBoolean()) {
                taken.add(each.frame);
            } else if (held.remove(each)) {
                heldBytes -= each.frame.length + FRAME_OVERHEAD;
            }
        }
        unwritten = new ArrayList<>();
        unwrittenBytes = 0;
        return taken;
    }
}
