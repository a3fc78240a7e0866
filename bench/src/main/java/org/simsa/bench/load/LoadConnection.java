package org.simsa.bench.load;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.EOFException;
import java.io.IOException;
import java.nio.channels.Selector;
import java.util.Arrays;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** One connection of the generator. It blocks during its handshake, and never after that. */
public abstract class LoadConnection implements AutoCloseable {
    /** Hears a payload. Most start with their sequence number and their client's number. */
    interface Receiver {
        void receive(LoadConnection link, byte[] bytes, int payloadStart);
    }

    private static final byte[] NONE = new byte[0];

    /** Shared by all connections, since the generator has one thread. */
    private static final byte[] INPUT = new byte[2 * LoadSocket.LARGEST_READ];

    /** The sequence numbers of the next message to send, and of the next one expected. */
    long sent;

    long received;
    int number;

    byte[] output = NONE;
    int outputSize;

    private final LoadSocket socket;
    private byte[] leftOver = NONE;

    LoadConnection(int port, @Nullable SSLContext trust) throws IOException {
        socket = new LoadSocket(port, trust);
    }

    /** Passes on each whole message among these bytes, and returns where the first unfinished one starts. */
    abstract int split(byte[] bytes, int end, int payloadSize, Receiver receiver);

    /** Sends the text, and returns what arrives up to and including the expected ending. */
    public final String handshake(String text, String ending) throws IOException {
        byte[] bytes = text.getBytes(UTF_8);
        append(bytes, 0, bytes.length);
        flush();
        StringBuilder answer = new StringBuilder(new String(leftOver, ISO_8859_1));
        try {
            while (answer.indexOf(ending) < 0) {
                answer.append(new String(INPUT, 0, socket.read(INPUT, 0), ISO_8859_1));
            }
        } catch (EOFException closed) {
            throw new IOException("The server closed the connection after " + answer, closed);
        }
        int end = answer.indexOf(ending) + ending.length();
        leftOver = answer.substring(end).getBytes(ISO_8859_1);
        return answer.substring(0, end);
    }

    /** Waits until something has arrived, and leaves it for the workload. */
    public final void awaitBytes() throws IOException {
        while (leftOver.length == 0) {
            leftOver = Arrays.copyOf(INPUT, socket.read(INPUT, 0));
        }
    }

    final void register(Selector selector, Receiver receiver) throws IOException {
        socket.register(selector, new LoadGenerator.Watched(this, receiver));
    }

    void add(BenchProtocol.Envelope envelope, byte[] payload, int offset, int length) {
        append(envelope.before(), 0, envelope.before().length);
        append(payload, offset, length);
        append(envelope.after(), 0, envelope.after().length);
    }

    final void append(byte[] bytes, int offset, int length) {
        if (outputSize + length > output.length) {
            output = Arrays.copyOf(output, 2 * (outputSize + length));
        }
        System.arraycopy(bytes, offset, output, outputSize, length);
        outputSize += length;
    }

    final void flush() throws IOException {
        int written = socket.write(output, outputSize);
        outputSize -= written;
        System.arraycopy(output, written, output, 0, outputSize);
    }

    final void read(int payloadSize, Receiver receiver) throws IOException {
        System.arraycopy(leftOver, 0, INPUT, 0, leftOver.length);
        int end = leftOver.length + socket.read(INPUT, leftOver.length);
        int at = split(INPUT, end, payloadSize, receiver);
        leftOver = at == end ? NONE : Arrays.copyOfRange(INPUT, at, end);
    }

    @Override
    public final void close() throws IOException {
        socket.close();
    }
}
