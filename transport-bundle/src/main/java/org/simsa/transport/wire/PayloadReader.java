package org.simsa.transport.wire;

import java.util.function.Consumer;
import org.simsa.api.Message;

/** Collects a payload that arrives in pieces, up to the first {@code </_MSG>}. No byte is searched more than twice. */
final class PayloadReader {
    /** {@code </_LEAVE>} without its last byte: the most of a tag that an earlier piece can hold. */
    private static final int LONGEST_CUT_TAG = 8;

    private static final int SMALLEST_PIECE = 128;
    private static final byte[] END = FrameKind._MSG.closing;

    private final GrowingBytes bytes = new GrowingBytes();
    private final Consumer<String> onRefusal;
    private boolean refused;
    private boolean complete;

    PayloadReader(Consumer<String> onRefusal) {
        this.onRefusal = onRefusal;
    }

    /** Takes one piece of the data and returns where it stopped. */
    int read(byte[] data, int from, int to, int limit) {
        // A piece is no larger than what is held, so little is copied beyond the end of a short payload.
        int piece = Math.min(to - from, Math.max(SMALLEST_PIECE, refused ? 4096 : bytes.size()));
        if (!refused) {
            piece = Math.min(piece, Math.max(1, limit + END.length - bytes.size()));
        }
        int searchFrom = Math.max(0, bytes.size() - LONGEST_CUT_TAG);
        bytes.add(data, from, piece);
        int size = bytes.size();
        for (int tag = Message.indexOfEnvelopeTag(bytes.array(), searchFrom, size);
                tag >= 0;
                tag = Message.indexOfEnvelopeTag(bytes.array(), tag + 1, size)) {
            if (Ascii.matches(bytes.array(), tag, size, END)) {
                complete = true;
                if (refused) {
                    bytes.clear();
                } else {
                    bytes.truncate(tag);
                }
                return from + piece - (size - tag - END.length);
            }
            refuse("a payload must not hold the server's own tags (_MSG, _PKT, _JOIN, _LEAVE, _KICK)");
        }
        if (size >= limit + END.length) {
            refuse("a payload may have " + limit + " bytes (limit.payload)");
        }
        if (refused) {
            bytes.keepLast(LONGEST_CUT_TAG);
        }
        return from + piece;
    }

    private void refuse(String reason) {
        if (!refused) {
            refused = true;
            onRefusal.accept(reason);
        }
    }

    boolean isComplete() {
        return complete;
    }

    boolean wasRefused() {
        return refused;
    }

    GrowingBytes bytes() {
        return bytes;
    }
}
