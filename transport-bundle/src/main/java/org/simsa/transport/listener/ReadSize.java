package org.simsa.transport.listener;

import io.netty.channel.DefaultMaxMessagesRecvByteBufAllocator;
import org.jspecify.annotations.Nullable;
import org.simsa.transport.connection.MemoryBudget;
import org.simsa.transport.connection.Network;
import org.simsa.transport.socket.SocketThread;

/** Reads are large, except when memory is tight: what is read from a sender that is then paused has to be kept. */
final class ReadSize extends DefaultMaxMessagesRecvByteBufAllocator {
    /** After this many reads from one socket the others get their turn. */
    private static final int READS_PER_TURN = 8;

    private final MemoryBudget budget;
    private final @Nullable SocketThread thread;

    ReadSize(MemoryBudget budget, @Nullable SocketThread thread) {
        super(READS_PER_TURN);
        this.budget = budget;
        this.thread = thread;
    }

    int bytes() {
        return budget.isTight() || (thread != null && thread.isAheadOfRouter())
                ? Network.SMALLEST_READ
                : Network.LARGEST_READ;
    }

    @Override
    public ExtendedHandle newHandle() {
        return new MaxMessageHandle() {
            @Override
            public int guess() {
                return bytes();
            }
        };
    }
}
