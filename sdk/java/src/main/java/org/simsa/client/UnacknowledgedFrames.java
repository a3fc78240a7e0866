package org.simsa.client;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;

/** What has been sent to the server and may have to be sent again, and which of it the present link still lacks. */
final class UnacknowledgedFrames {
    private static final int FRAME_OVERHEAD = 32;

    private final Queue<byte[]> held = new ArrayDeque<>();
    private List<byte[]> unwritten = new ArrayList<>();
    private long acknowledged;
    long heldBytes;
    long unwrittenBytes;

    void add(byte[] frame) {
        held.add(frame);
        unwritten.add(frame);
        heldBytes += frame.length + FRAME_OVERHEAD;
        unwrittenBytes += frame.length;
    }

    /** The server has received this many frames in all. */
    void acknowledge(long count) {
        for (; acknowledged < count && !held.isEmpty(); acknowledged++) {
            heldBytes -= held.remove().length + FRAME_OVERHEAD;
        }
    }

    /** A new link lacks all that is held. */
    void rewind() {
        unwritten = new ArrayList<>(held);
    }

    List<byte[]> takeUnwritten() {
        List<byte[]> taken = unwritten;
        unwritten = new ArrayList<>();
        unwrittenBytes = 0;
        return taken;
    }
}
