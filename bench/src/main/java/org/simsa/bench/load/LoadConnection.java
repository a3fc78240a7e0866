package org.simsa.bench.load;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.Arrays;

/** One connection of the generator. It blocks during its handshake, and never after that. */
public final class LoadConnection implements AutoCloseable {
    /** Hears a payload, which starts with its sequence number and its client's number. */
    interface Receiver {
        void receive(LoadConnection link, byte[] bytes, int payloadStart);
    }

    private static final byte[] NONE = new byte[0];

    /** The sequence numbers of the next message to send, and of the next one expected. */
    long sent;

    long received;
    int number;

    private final SocketChannel channel;
    private final FrameShape shape;
    private byte[] leftOver = NONE;
    private byte[] output = NONE;
    private int outputSize;

    public LoadConnection(int port, FrameShape shape) throws IOException {
        this.channel = SocketChannel.open(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
        this.shape = shape;
        channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
        // Resetting on close leaves no port in TIME_WAIT, of which repeated runs would run out.
        channel.setOption(StandardSocketOptions.SO_LINGER, 0);
        channel.socket().setSoTimeout(30_000);
    }

    /** Sends the text, and returns what arrives up to and including the expected ending. */
    public String handshake(String text, String ending) throws IOException {
        channel.write(ByteBuffer.wrap(text.getBytes(UTF_8)));
        InputStream input = channel.socket().getInputStream();
        byte[] buffer = new byte[2048];
        StringBuilder answer = new StringBuilder();
        while (answer.indexOf(ending) < 0) {
            int count = input.read(buffer);
            if (count < 0) {
                throw new EOFException("The server closed the connection after " + answer);
            }
            answer.append(new String(buffer, 0, count, ISO_8859_1));
        }
        int end = answer.indexOf(ending) + ending.length();
        leftOver = answer.substring(end).getBytes(ISO_8859_1);
        return answer.substring(0, end);
    }

    void register(Selector selector, Receiver receiver) throws IOException {
        channel.configureBlocking(false)
                .register(selector, SelectionKey.OP_READ, new LoadGenerator.Watched(this, receiver));
    }

    void add(BenchProtocol.Envelope envelope, byte[] payload, int offset, int length) {
        append(envelope.before(), 0, envelope.before().length);
        append(payload, offset, length);
        append(envelope.after(), 0, envelope.after().length);
    }

    private void append(byte[] bytes, int offset, int length) {
        if (outputSize + length > output.length) {
            output = Arrays.copyOf(output, 2 * (outputSize + length));
        }
        System.arraycopy(bytes, offset, output, outputSize, length);
        outputSize += length;
    }

    /** Writes what the socket takes, and asks to hear when it takes more. */
    void flush(Selector selector) throws IOException {
        if (outputSize > 0) {
            int written = channel.write(ByteBuffer.wrap(output, 0, outputSize));
            outputSize -= written;
            System.arraycopy(output, written, output, 0, outputSize);
            channel.keyFor(selector).interestOps(SelectionKey.OP_READ | (outputSize > 0 ? SelectionKey.OP_WRITE : 0));
        }
    }

    void read(ByteBuffer direct, byte[] bytes, int payloadSize, Receiver receiver) throws IOException {
        int count = channel.read(direct.clear());
        if (count < 0) {
            throw new EOFException("The server closed a connection");
        }
        System.arraycopy(leftOver, 0, bytes, 0, leftOver.length);
        direct.get(0, bytes, leftOver.length, count);
        int end = leftOver.length + count;
        int rest = payloadSize + shape.trailerLength();
        int at = 0;
        while (at < end) {
            int start = shape.payloadStart(bytes, at, end);
            int lineEnd =
                    start == FrameShape.OTHER_LINE ? FrameShape.after('\n', bytes, at, end) : FrameShape.INCOMPLETE;
            if (start >= 0 && start + rest <= end) {
                receiver.receive(this, bytes, start);
                at = start + rest;
            } else if (lineEnd != FrameShape.INCOMPLETE) {
                byte[] answer = shape.answerTo(bytes, at, lineEnd);
                append(answer, 0, answer.length);
                at = lineEnd;
            } else {
                break;
            }
        }
        leftOver = at == end ? NONE : Arrays.copyOfRange(bytes, at, end);
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }
}
