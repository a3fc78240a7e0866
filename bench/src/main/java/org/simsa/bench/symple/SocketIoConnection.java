package org.simsa.bench.symple;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;

/** A Socket.IO 4 client on a WebSocket, with no more framing than the benchmark needs. */
final class SocketIoConnection implements AutoCloseable {
    /** Hears one text frame. */
    interface Receiver {
        void receive(SocketIoConnection link, byte[] bytes, int from, int to);
    }

    private static final int BUFFER_BYTES = 128 * 1024;
    private static final int FINAL_TEXT = 0x81;
    private static final byte PING = (byte) 0x89;
    private static final byte PONG = (byte) 0x8a;
    private static final int MASKED = 0x80;
    private static final int LONG_LENGTH = 126;

    final SocketChannel channel;
    long received;

    private final ByteBuffer input = ByteBuffer.allocate(BUFFER_BYTES);
    private final ByteBuffer output = ByteBuffer.allocate(BUFFER_BYTES);

    /** Returns once the user is in the room. */
    SocketIoConnection(int port, String user, String room) throws IOException {
        channel = SocketChannel.open(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
        channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
        channel.socket().setSoTimeout(30_000);
        output.put(("GET /socket.io/?EIO=4&transport=websocket HTTP/1.1\r\nHost: 127.0.0.1\r\nUpgrade: websocket\r\n"
                        + "Connection: Upgrade\r\nSec-WebSocket-Version: 13\r\n"
                        + "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n")
                .getBytes(StandardCharsets.US_ASCII));
        flushAndAwait("\"pingTimeout\"", '}');
        add("40{\"user\":\"" + user + "\"}");
        flushAndAwait("40{\"sid\"", '}');
        add("42[\"join\",\"" + room + "\"]");
        // The original does not acknowledge a join, but it does the message that follows.
        add("421[\"message\",{\"type\":\"event\",\"from\":\"" + user + "\",\"to\":\"nobody\"}]");
        flushAndAwait("431[", ']');
        channel.configureBlocking(false);
    }

    /** Reads a byte at a time, so as to stop at the end of a frame. */
    private void flushAndAwait(String text, char last) throws IOException {
        flush();
        InputStream stream = channel.socket().getInputStream();
        StringBuilder seen = new StringBuilder();
        int next;
        do {
            next = stream.read();
            if (next < 0) {
                throw new EOFException("The server closed the connection after " + seen);
            }
            seen.append((char) next);
        } while (next != last || seen.indexOf(text) < 0);
    }

    /** Queues a frame. Its mask is zero, which costs the server the same as any other. */
    void add(String text) {
        output.put((byte) FINAL_TEXT);
        if (text.length() < LONG_LENGTH) {
            output.put((byte) (MASKED | text.length()));
        } else {
            output.put((byte) (MASKED | LONG_LENGTH)).putShort((short) text.length());
        }
        output.putInt(0).put(text.getBytes(StandardCharsets.US_ASCII));
    }

    void flush() throws IOException {
        output.flip();
        while (output.hasRemaining()) {
            channel.write(output);
        }
        output.clear();
    }

    void read(Receiver receiver) throws IOException {
        if (channel.read(input) < 0) {
            throw new EOFException("The server closed a connection");
        }
        byte[] bytes = input.array();
        int end = input.position();
        int at = 0;
        while (end - at >= 2) {
            int start = at + (bytes[at + 1] == LONG_LENGTH ? 4 : 2);
            if (start > end) {
                break;
            }
            int length = bytes[at + 1] == LONG_LENGTH ? input.getChar(at + 2) : bytes[at + 1];
            if (start + length > end) {
                break;
            }
            if (bytes[at] == PING) {
                output.put(PONG).put((byte) (MASKED | length)).putInt(0).put(bytes, start, length);
                flush();
            } else if (length == 1 && bytes[start] == '2') {
                add("3");
                flush();
            } else {
                receiver.receive(this, bytes, start, start + length);
            }
            at = start + length;
        }
        input.flip().position(at).compact();
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }
}
