package org.simsa.transport.connection;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.DisconnectReason;

/** What has been read from a connection while it was paused. It is at most two reads, since reading is off by then. */
final class PausedInput {
    private static final byte[] END_OF_MESSAGE = new byte[0];
    private static final int PIECE_OVERHEAD = 24;

    private final Connection connection;
    private @Nullable Queue<byte[]> kept;
    private int usedOfFirst;
    private long keptBytes;
    private boolean ended;
    private boolean peerHasGone;
    private boolean endTold;

    PausedInput(Connection connection) {
        this.connection = connection;
    }

    void add(byte[] bytes, int from, int to) {
        int used =
                kept == null && connection.reads() ? connection.conversation().read(bytes, from, to) : from;
        if (used < to && !connection.isEnding()) {
            keep(Arrays.copyOfRange(bytes, used, to));
        }
    }

    void addEndOfMessage() {
        if (kept == null && connection.reads()) {
            connection.conversation().endOfMessage();
        } else if (!connection.isEnding()) {
            keep(END_OF_MESSAGE);
        }
    }

    void addEnd(boolean gone) {
        ended = true;
        peerHasGone |= gone;
        replay();
    }

    private void keep(byte[] piece) {
        if (kept == null) {
            kept = new ArrayDeque<>(1);
        }
        kept.add(piece);
        keptBytes += piece.length + PIECE_OVERHEAD;
    }

    /** Passes on what was kept, until the connection is paused again. */
    void replay() {
        while (kept != null && connection.reads()) {
            Queue<byte[]> pieces = kept;
            byte[] piece = pieces.element();
            if (piece.length == 0) {
                connection.conversation().endOfMessage();
            } else {
                usedOfFirst = connection.conversation().read(piece, usedOfFirst, piece.length);
            }
            if (kept != null && usedOfFirst == piece.length) {
                pieces.remove();
                keptBytes -= piece.length + PIECE_OVERHEAD;
                usedOfFirst = 0;
                kept = pieces.isEmpty() ? null : pieces;
            }
        }
        if (ended && !endTold && connection.reads()) {
            endTold = true;
            if (peerHasGone) {
                connection.close(DisconnectReason.PEER_CLOSED);
            } else {
                connection.conversation().endOfInput();
            }
        }
    }

    void discard() {
        kept = null;
        keptBytes = 0;
    }

    boolean hasEnded() {
        return ended;
    }

    long keptBytes() {
        return keptBytes;
    }
}
