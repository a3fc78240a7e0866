package org.simsa.carrier;

import java.nio.ByteBuffer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.routing.RouterThread;
import org.slf4j.LoggerFactory;

/**
 * Operations both ways over a stream of bytes, between a server and a host in another process. It trusts nothing that
 * it reads: an operation that is too large is skipped, and one that makes no sense ends the stream. For one thread.
 */
public final class Carrier extends OperationChannel {
    /** The operation, its target and the length of its arguments. */
    private static final int HEADER_BYTES = 1 + Long.BYTES + Integer.BYTES;

    /** Moves the bytes. It passes those that arrive to {@link #receive}. */
    public interface Transport {
        /** @param written is to run on the carrier's thread */
        void write(byte[] batch, Runnable written);

        /** The other process is at fault. The reason follows a word for that process, such as "it". */
        void fail(String reason);
    }

    /** Hears the operations for one target. */
    public interface Listener {
        /**
         * The buffer spans the arguments, and is valid only during the call.
         *
         * @throws RuntimeException if they make no sense
         */
        void hear(RelayOperation op, long target, ByteBuffer in);

        /** An operation has come whose arguments are too large to read. */
        default void skipped(RelayOperation op, long target, int length) {}
    }

    private final ByteBuffer header = ByteBuffer.allocate(HEADER_BYTES);
    private final Orders orders = new Orders(this);
    private final Transport transport;
    private final LongSupplier largest;
    private Listener listener = (op, target, in) -> {
        throw new IllegalArgumentException("no " + op + " is expected");
    };

    /** The arguments of an operation that has not come whole. */
    private @Nullable ByteBuffer partial;

    private int toSkip;
    private long spareUnsent = 2 << 20;
    private boolean overflowed;

    /** @param largest the most bytes of one operation that it reads */
    public Carrier(RouterThread thread, Transport transport, LongSupplier largest) {
        super(thread);
        this.transport = transport;
        this.largest = largest;
    }

    /** Sets who hears all but the orders and their answers. */
    public void listen(Listener traffic) {
        listener = traffic;
    }

    /** Callable from any thread. */
    public Orders orders() {
        return orders;
    }

    /** Sets how much may wait to be sent, besides one operation of the largest size. */
    public void allowUnsent(long bytes) {
        spareUnsent = bytes;
    }

    /** A process that reads nothing is ended before it fills this one. */
    @Override
    public BinaryFields say(RelayOperation op, long target) {
        if (!overflowed && pendingBytes() > spareUnsent + largest()) {
            overflowed = true;
            // Not at once, since the router may be in the middle of a delivery.
            thread().execute(() -> fail("does not read what the server sends it"));
        }
        return overflowed ? new BinaryFields() : super.say(op, target);
    }

    long largest() {
        return largest.getAsLong();
    }

    /** What it holds of an operation that has not come whole, and of those that wait to be sent. */
    public long heldBytes() {
        return pendingBytes() + (partial == null ? 0L : partial.capacity());
    }

    @Override
    protected void transmit(byte[] batch) {
        transport.write(batch, this::delivered);
    }

    /** Takes the next bytes of the stream, which may stop anywhere. */
    public void receive(byte[] bytes, int offset, int length) {
        ByteBuffer in = ByteBuffer.wrap(bytes, offset, length);
        try {
            while (isOpen() && in.hasRemaining()) {
                readSome(in);
            }
        } catch (RuntimeException nonsense) {
            LoggerFactory.getLogger("org.simsa.carrier").debug("An operation could not be read", nonsense);
            fail("sent something that is no message (" + nonsense.getMessage() + ")");
        }
    }

    private void readSome(ByteBuffer in) {
        if (toSkip > 0) {
            int skipped = Math.min(toSkip, in.remaining());
            in.position(in.position() + skipped);
            toSkip -= skipped;
        } else if (partial != null) {
            ByteBuffer arguments = partial;
            if (fill(arguments, in)) {
                partial = null;
                listener().hear(operation(), target(), arguments.flip());
            }
        } else if (fill(header, in)) {
            header.clear();
            readArguments(in);
        }
    }

    private void readArguments(ByteBuffer in) {
        int length = header.getInt(1 + Long.BYTES);
        int code = header.get(0);
        if (code < 0 || code >= RelayOperation.ALL.size() || target() >>> Integer.SIZE != 0 || length < 0) {
            throw new IllegalArgumentException("it does not start as one does");
        }
        if (length > largest()) {
            toSkip = length;
            listener().skipped(operation(), target(), length);
        } else if (length > in.remaining()) {
            partial = ByteBuffer.allocate(length);
        } else {
            int end = in.position() + length;
            int limit = in.limit();
            listener().hear(operation(), target(), in.limit(end));
            in.limit(limit).position(end);
        }
    }

    /** Whether the target is full now. */
    private static boolean fill(ByteBuffer target, ByteBuffer in) {
        int count = Math.min(target.remaining(), in.remaining());
        target.put(in.array(), in.position(), count);
        in.position(in.position() + count);
        return !target.hasRemaining();
    }

    private RelayOperation operation() {
        return RelayOperation.ALL.get(header.get(0));
    }

    private long target() {
        return header.getLong(1);
    }

    private Listener listener() {
        return operation() == RelayOperation.ORDER || operation() == RelayOperation.ANSWER ? orders : listener;
    }

    /** As {@link Transport#fail}. Nothing more is read or sent. */
    public void fail(String reason) {
        if (isOpen()) {
            close();
            transport.fail(reason);
        }
    }

    @Override
    public void close() {
        partial = null;
        super.close();
    }
}
