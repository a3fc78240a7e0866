package org.simsa.bench.load;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;

/** The links of one run, and the loop that serves them. */
final class LoadGenerator implements AutoCloseable {
    record Watched(LoadConnection link, LoadConnection.Receiver receiver) {}

    private static final VarHandle LONG = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private static final long SILENCE_MILLIS = 30_000;

    /** Enough to read an error that came in place of a payload. */
    private static final int SHOWN_BYTES = 120;

    private final Selector selector = Selector.open();
    private final Opened links = new Opened();
    private final byte[] payload;
    private int linkCount;

    LoadGenerator(int payloadSize) throws IOException {
        payload = "x".repeat(payloadSize).getBytes(US_ASCII);
    }

    LoadConnection watch(LoadConnection link, LoadConnection.Receiver receiver) throws IOException {
        links.add(link);
        // A server may ping those who connected long before the last.
        if (++linkCount % 100 == 0) {
            serveWaiting();
        }
        link.register(selector, receiver);
        return link;
    }

    /** Queues the link's next message. */
    void send(LoadConnection link, BenchProtocol.Envelope envelope) {
        LONG.set(payload, 0, toLetters((int) link.sent++));
        LONG.set(payload, Long.BYTES, toLetters(link.number));
        link.add(envelope, payload, 0, payload.length);
    }

    /** Eight letters, one for each four bits, since a WebSocket's text must be valid UTF-8. */
    private static long toLetters(int number) {
        long bits = Integer.toUnsignedLong(number);
        bits = (bits | bits << 16) & 0x0000ffff0000ffffL;
        bits = (bits | bits << 8) & 0x00ff00ff00ff00ffL;
        return ((bits | bits << 4) & 0x0f0f0f0f0f0f0f0fL) | 0x4040404040404040L;
    }

    private static int numberAt(byte[] bytes, int at) {
        long bits = (long) LONG.get(bytes, at) & 0x0f0f0f0f0f0f0f0fL;
        bits = (bits | bits >> 4) & 0x00ff00ff00ff00ffL;
        bits = (bits | bits >> 8) & 0x0000ffff0000ffffL;
        return (int) (bits | bits >> 16);
    }

    /** Fails the run on a message that is lost, doubled or out of order. */
    static void check(LoadConnection link, byte[] bytes, int payloadStart) {
        if ((long) LONG.get(bytes, payloadStart) != toLetters((int) link.received++)) {
            throw new IllegalStateException("Client " + link.number + " expected message " + (link.received - 1)
                    + " but got " + numberAt(bytes, payloadStart) + ", from these bytes on: "
                    + new String(bytes, payloadStart, Math.min(SHOWN_BYTES, bytes.length - payloadStart), US_ASCII));
        }
    }

    static int clientOf(byte[] bytes, int payloadStart) {
        return numberAt(bytes, payloadStart + Long.BYTES);
    }

    /** Waits for input, reads all there is, and writes what that led to. */
    void turn() throws IOException {
        if (selector.select(this::serve, SILENCE_MILLIS) == 0) {
            throw new IllegalStateException("Messages are missing: nothing came for " + SILENCE_MILLIS + " ms");
        }
    }

    void serveWaiting() throws IOException {
        while (selector.selectNow(this::serve) > 0) {
            // One look finds at most 1,024 connections.
            Thread.onSpinWait();
        }
    }

    private void serve(SelectionKey key) {
        Watched watched = (Watched) key.attachment();
        try {
            if (key.isReadable()) {
                watched.link().read(payload.length, watched.receiver());
            }
            watched.link().flush();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() throws IOException {
        selector.close();
        // Clients first, so that the server has no goodbyes to write to them.
        links.close();
    }
}
