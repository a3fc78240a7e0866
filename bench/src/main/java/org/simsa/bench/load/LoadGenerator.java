package org.simsa.bench.load;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.ArrayList;
import java.util.List;

/** The links of one run, and the loop that serves them. */
final class LoadGenerator implements AutoCloseable {
    record Watched(LoadConnection link, LoadConnection.Receiver receiver) {}

    private static final VarHandle LONG = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final int READ_SIZE = 256 * 1024;
    private static final long SILENCE_MILLIS = 30_000;

    private final Selector selector = Selector.open();
    private final List<LoadConnection> links = new ArrayList<>();
    private final ByteBuffer direct = ByteBuffer.allocateDirect(READ_SIZE);
    private final byte[] bytes = new byte[2 * READ_SIZE];
    private final byte[] payload;

    LoadGenerator(int payloadSize) throws IOException {
        payload = "x".repeat(payloadSize).getBytes(US_ASCII);
    }

    LoadConnection watch(LoadConnection link, LoadConnection.Receiver receiver) throws IOException {
        links.add(link);
        link.register(selector, receiver);
        return link;
    }

    /** Queues the link's next message. */
    void send(LoadConnection link, BenchProtocol.Envelope envelope) {
        LONG.set(payload, 0, link.sent++);
        LONG.set(payload, Long.BYTES, (long) link.number);
        link.add(envelope, payload, 0, payload.length);
    }

    void flush(LoadConnection link) throws IOException {
        link.flush(selector);
    }

    /** Fails the run on a message that is lost, doubled or out of order. */
    static void check(LoadConnection link, byte[] bytes, int payloadStart) {
        long sequence = (long) LONG.get(bytes, payloadStart);
        if (sequence != link.received++) {
            throw new IllegalStateException(
                    "Client " + link.number + " expected message " + (link.received - 1) + " but got " + sequence);
        }
    }

    static int clientOf(byte[] bytes, int payloadStart) {
        return (int) (long) LONG.get(bytes, payloadStart + Long.BYTES);
    }

    /** Waits for input, reads all there is, and writes what that led to. */
    void turn() throws IOException {
        if (selector.select(this::serve, SILENCE_MILLIS) == 0) {
            throw new IllegalStateException("Messages are missing: nothing came for " + SILENCE_MILLIS + " ms");
        }
    }

    private void serve(SelectionKey key) {
        Watched watched = (Watched) key.attachment();
        try {
            if (key.isReadable()) {
                watched.link().read(direct, bytes, payload.length, watched.receiver());
            }
            watched.link().flush(selector);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() throws IOException {
        selector.close();
        // Clients first, so that the server has no goodbyes to write to them.
        for (int i = links.size() - 1; i >= 0; i--) {
            links.get(i).close();
        }
    }
}
