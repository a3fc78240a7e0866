package org.simsa.transport.connection;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.function.Function;
import org.simsa.spi.routing.SharedMessages;

/** The frames that a peer has not acknowledged, numbered from 0. A broadcast is held and counted once for all. */
final class HeldFrames {
    /** What a frame costs beyond its payload; also more than any envelope adds to it on the wire. */
    private static final int FRAME_BYTES = 72;

    private static final int SLOT_BYTES = 8;
    private static final Function<Object, SharedMessages.Encoding> COPIES = key -> new SharedCopies();

    private final MemoryBudget budget;
    private Queue<HeldFrame> frames = new ArrayDeque<>(1);
    private long first;
    private long bytes;

    HeldFrames(MemoryBudget budget) {
        this.budget = budget;
    }

    void add(Framing framing, byte[] payload, int offset, int length) {
        add(new HeldFrame(framing, Arrays.copyOfRange(payload, offset, offset + length)));
    }

    void add(Framing framing, SharedMessages messages, int from, int to) {
        List<HeldFrame> copies = ((SharedCopies) messages.encoding(framing.copiesKey(), COPIES)).frames;
        for (int i = copies.size(); i < to; i++) {
            copies.add(new HeldFrame(
                    framing, Arrays.copyOfRange(messages.bytes(), messages.offset(i), messages.offset(i + 1))));
        }
        copies.subList(from, to).forEach(this::add);
    }

    private void add(HeldFrame frame) {
        frames.add(frame);
        bytes += frame.size();
        budget.charge(SLOT_BYTES + (frame.holders++ == 0 ? frame.size() : 0));
    }

    /** Lets go of the frames before this number. */
    void dropBefore(long number) {
        boolean many = number - first > 256;
        for (; first < number; first++) {
            HeldFrame frame = frames.remove();
            bytes -= frame.size();
            budget.charge(-SLOT_BYTES - (--frame.holders == 0 ? frame.size() : 0));
        }
        if (many && frames.isEmpty()) {
            // A deque never shrinks.
            frames = new ArrayDeque<>(1);
        }
    }

    void trimTo(long mostBytes) {
        while (bytes > mostBytes) {
            dropBefore(first + 1);
        }
    }

    void sendAll(Connection connection, boolean webSocket) {
        frames.forEach(frame -> connection.send(frame.framing.on(webSocket), frame.payload, 0, frame.payload.length));
    }

    /** The number of the oldest frame that is held. */
    long first() {
        return first;
    }

    /** The number that the next frame will have. */
    long next() {
        return first + frames.size();
    }

    long bytes() {
        return bytes;
    }

    private static final class HeldFrame {
        final Framing framing;
        final byte[] payload;
        int holders;

        HeldFrame(Framing framing, byte[] payload) {
            this.framing = framing;
            this.payload = payload;
        }

        int size() {
            return FRAME_BYTES + payload.length;
        }
    }

    private static final class SharedCopies implements SharedMessages.Encoding {
        final List<HeldFrame> frames = new ArrayList<>();

        @Override
        public void release() {}
    }
}
