package org.simsa.transport.connection;

import io.netty.buffer.ByteBuf;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.routing.SharedMessages;
import org.simsa.transport.socket.PeerSocket;

/**
 * What waits to be written to one connection. Frames are appended to one buffer and written once per batch. Netty is
 * given only what the socket is about to take, so the rest can be measured here, and shared with other connections.
 */
public final class PendingOutput {
    /** The most that is handed to Netty at once, and the size at which a new buffer is begun. */
    static final int CHUNK = 64 * 1024;

    private static final int SMALLEST_BUFFER = 256;
    private static final byte[] NO_ARRAY = new byte[0];

    /** Below this size, copying a shared message is cheaper than keeping track of a slice of it. */
    private static final int WORTH_SHARING = 512;

    private static final Function<Framing, SharedMessages.Encoding> ENCODER = EncodedMessages::new;

    private final Connection connection;
    private final Network network;
    private final Queue<ByteBuf> earlier = new ArrayDeque<>(1);
    // The buffer being filled. Frames go straight into its array: a ByteBuf's checks would cost more than the copy.
    private @Nullable ByteBuf last;
    private byte[] array = NO_ARRAY;
    private int fillAt;
    private int fillEnd;
    private int nextBufferSize = SMALLEST_BUFFER;
    private long backlog;
    private boolean sealed;
    private boolean overflowed;

    PendingOutput(Connection connection, Network network) {
        this.connection = connection;
        this.network = network;
    }

    public void add(Framing framing, byte[] payload, int offset, int length) {
        if (admits()) {
            makeRoom(framing.mostBytes(length));
            filled(framing.write(payload, offset, length, array, fillAt) - fillAt);
        }
    }

    public void add(Framing framing, SharedMessages messages, int from, int to) {
        if (!admits()) {
            return;
        }
        EncodedMessages encoded = (EncodedMessages) messages.encoding(framing, ENCODER);
        encoded.catchUp(messages, network);
        int start = encoded.offset(from);
        int size = encoded.offset(to) - start;
        if (size >= WORTH_SHARING || backlog == 0) {
            closeLast();
            earlier.add(encoded.buffer().retainedSlice(start, size));
            grew(size);
        } else {
            makeRoom(size);
            encoded.buffer().getBytes(start, array, fillAt, size);
            filled(size);
        }
    }

    public void addBytes(byte[] bytes, int length) {
        if (admits()) {
            makeRoom(length);
            System.arraycopy(bytes, 0, array, fillAt, length);
            filled(length);
        }
    }

    /** Bytes not yet handed to the socket. */
    public long backlog() {
        return backlog;
    }

    /** Past the cap the connection is closed at the next flush, so there is no point in keeping more. */
    private boolean admits() {
        if (!sealed && backlog > network.limits().backlog()) {
            overflowed = true;
            sealed = true;
            connection.needsFlush();
        }
        return !sealed;
    }

    boolean hasOverflowed() {
        return overflowed;
    }

    private void grew(int size) {
        backlog += size;
        connection.needsFlush();
    }

    private void filled(int size) {
        fillAt += size;
        grew(size);
    }

    private void makeRoom(int size) {
        if (fillAt + size > fillEnd) {
            // Each buffer of a batch is larger than the one before, so a burst needs few and a trickle wastes little.
            nextBufferSize = last == null ? nextBufferSize : Math.min(CHUNK, nextBufferSize * 4);
            closeLast();
            last = network.allocateOnHeap(Math.max(size, nextBufferSize));
            array = last.array();
            fillAt = last.arrayOffset();
            fillEnd = fillAt + last.capacity();
        }
    }

    private void closeLast() {
        if (last != null) {
            earlier.add(last.writerIndex(fillAt - last.arrayOffset()));
            last = null;
            array = NO_ARRAY;
            fillAt = 0;
            fillEnd = 0;
        }
    }

    /** Writes as much as the socket takes, and returns how much that was. */
    long writeTo(PeerSocket socket) {
        long before = backlog;
        while (backlog > 0 && socket.isWritable()) {
            int chunk = 0;
            while (chunk < CHUNK && chunk < backlog) {
                ByteBuf next = takeUpTo(CHUNK);
                chunk += next.readableBytes();
                socket.write(next, chunk >= CHUNK || chunk >= backlog);
            }
            backlog -= chunk;
        }
        if (backlog < before) {
            // With some room to spare, a batch like this one fits one buffer, and so one plain write.
            nextBufferSize = (int) Math.max(SMALLEST_BUFFER, Math.min(CHUNK, before + before / 4));
        }
        return before - backlog;
    }

    private ByteBuf takeUpTo(int size) {
        if (earlier.isEmpty()) {
            closeLast();
        }
        return earlier.element().readableBytes() > size ? earlier.element().readRetainedSlice(size) : earlier.remove();
    }

    /** Nothing added from now on is written. */
    void seal() {
        sealed = true;
    }

    void discard() {
        seal();
        closeLast();
        earlier.forEach(ByteBuf::release);
        earlier.clear();
        backlog = 0;
    }
}
