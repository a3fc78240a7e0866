package org.simsa.bench.load;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** A connection that sends each message in one masked frame, as a browser does. Messages are under 64 KiB. */
public class WebSocketLoadConnection extends LoadConnection {
    private static final VarHandle LONG = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
    private static final AtomicInteger CLIENTS = new AtomicInteger();
    private static final int TEXT = 0x81;
    private static final int BINARY = 0x82;
    private static final int CLOSE = 0x88;
    private static final int PING = 0x89;
    private static final int PONG = 0x8a;
    private static final byte[] MASK = {0x37, (byte) 0xfa, 0x21, 0x3d, 0x37, (byte) 0xfa, 0x21, 0x3d};

    private final byte[] header = new byte[4];
    private final boolean binary;
    private final int skipped;

    /** @param skipped how many bytes of each message that arrives come before its payload */
    public WebSocketLoadConnection(int port, @Nullable SSLContext trust, String path, boolean binary, int skipped)
            throws IOException {
        super(port, trust);
        this.binary = binary;
        this.skipped = skipped;
        String answer = handshake(
                "GET " + path + " HTTP/1.1\r\nHost: localhost:" + port
                        + "\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
                        + "Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: c2ltc2EgYmVuY2htYXJrcw==\r\n\r\n",
                "\r\n\r\n");
        if (!answer.startsWith("HTTP/1.1 101")) {
            throw new IOException("The server gave no WebSocket: " + answer);
        }
    }

    /** Connects to a module of SIMSA's, whose messages have this text before their payload. */
    public static LoadConnection toSimsa(int port, @Nullable SSLContext trust, int mid, String before)
            throws IOException {
        WebSocketLoadConnection link = new WebSocketLoadConnection(port, trust, "/simsa", false, before.length());
        String name = "client" + CLIENTS.incrementAndGet();
        link.exchange("<CONNECT><NAME>" + name + "</NAME><MID>" + mid + "</MID></CONNECT>", "</CONACK>\r\n");
        return link;
    }

    /** Sends one message, and waits for the expected ending. */
    public final void exchange(String message, String ending) throws IOException {
        add(message.getBytes(UTF_8));
        handshake("", ending);
    }

    /** Passes on the payload of the message that lies between these two places. */
    protected void onMessage(byte[] bytes, int from, int to, Receiver receiver) {
        receiver.receive(this, bytes, from + skipped);
    }

    @Override
    void add(BenchProtocol.Envelope envelope, byte[] payload, int offset, int length) {
        addFrame(binary ? BINARY : TEXT, envelope, payload, offset, length);
    }

    private void addFrame(int kind, BenchProtocol.Envelope envelope, byte[] payload, int offset, int length) {
        int size = envelope.before().length + length + envelope.after().length;
        header[0] = (byte) kind;
        header[1] = (byte) (0x80 | Math.min(size, 126));
        header[2] = (byte) (size >> 8);
        header[3] = (byte) size;
        append(header, 0, size < 126 ? 2 : 4);
        append(MASK, 0, 4);
        int start = outputSize;
        super.add(envelope, payload, offset, length);
        int at = start;
        for (long mask = (long) LONG.get(MASK, 0); at + Long.BYTES <= outputSize; at += Long.BYTES) {
            LONG.set(output, at, (long) LONG.get(output, at) ^ mask);
        }
        for (; at < outputSize; at++) {
            output[at] ^= MASK[(at - start) & 3];
        }
    }

    @Override
    int split(byte[] bytes, int end, int payloadSize, Receiver receiver) {
        int at = 0;
        while (at + 2 <= end) {
            boolean brief = bytes[at + 1] < 126;
            int start = at + (brief ? 2 : 4);
            int size = brief ? bytes[at + 1] : (bytes[at + 2] & 0xff) << 8 | (bytes[at + 3] & 0xff);
            if (start + size > end) {
                break;
            }
            switch (bytes[at] & 0xff) {
                case PING -> addFrame(PONG, BenchProtocol.Envelope.BARE, bytes, start, size);
                case CLOSE -> throw new IllegalStateException("The server closed a WebSocket");
                default -> onMessage(bytes, start, start + size, receiver);
            }
            at = start + size;
        }
        return at;
    }
}
