package org.simsa.bench.load;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.Arrays;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** One connection of the generator. It blocks during its handshake, and never after that. */
public abstract class LoadConnection implements Closeable {
    /** Hears a payload. Most start with their sequence number and their client's number. */
    protected interface Receiver {
        void receive(LoadConnection link, byte[] bytes, int payloadStart);
    }

    private static final int LARGEST_READ = 256 * 1024;
    private static final byte[] NONE = new byte[0];

    // Shared by all connections, since the generator has one thread.
    private static final byte[] INPUT = new byte[2 * LARGEST_READ];
    private static final ByteBuffer DIRECT = ByteBuffer.allocateDirect(LARGEST_READ);

    /** The sequence numbers of the next message to send, and of the next one expected. */
    long sent;

    protected long received;
    int number;

    byte[] output = NONE;
    int outputSize;

    private final SocketChannel channel;
    private final @Nullable TlsChannel tls;
    private @Nullable SelectionKey key;
    private byte[] leftOver = NONE;

    LoadConnection(int port, @Nullable SSLContext trust) throws IOException {
        channel = SocketChannel.open(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
        channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
        // Resetting on close leaves no port in TIME_WAIT, of which repeated runs would run out.
        channel.setOption(StandardSocketOptions.SO_LINGER, 0);
        channel.socket().setSoTimeout(30_000);
        tls = trust == null ? null : new TlsChannel(channel, trust);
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
                answer.append(new String(INPUT, 0, readInto(0), ISO_8859_1));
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
            leftOver = Arrays.copyOf(INPUT, readInto(0));
        }
    }

    /** From now on nothing blocks. */
    final void register(Selector selector, Receiver receiver) throws IOException {
        channel.configureBlocking(false);
        key = channel.register(selector, SelectionKey.OP_READ, new LoadGenerator.Watched(this, receiver));
    }

    /** Queues a message that needs no envelope. */
    protected final void add(byte[] message) {
        add(BenchProtocol.Envelope.BARE, message, 0, message.length);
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

    /** Writes what the socket takes. If that is not all, it asks to hear of room. */
    final void flush() throws IOException {
        if (!hasUnwritten()) {
            return;
        }
        ByteBuffer bytes = ByteBuffer.wrap(output, 0, outputSize);
        if (tls != null) {
            tls.write(bytes);
        } else {
            channel.write(bytes);
        }
        outputSize = bytes.compact().position();
        if (key != null) {
            key.interestOps(SelectionKey.OP_READ | (hasUnwritten() ? SelectionKey.OP_WRITE : 0));
        }
    }

    private boolean hasUnwritten() {
        return outputSize > 0 || (tls != null && tls.hasUnwritten());
    }

    /** Reads into {@link #INPUT} from this place on, and returns how many bytes that was. */
    private int readInto(int offset) throws IOException {
        int count;
        if (tls != null) {
            count = tls.read(INPUT, offset);
        } else if (key == null) {
            // Only the stream has a timeout.
            count = channel.socket().getInputStream().read(INPUT, offset, 2048);
        } else {
            count = channel.read(DIRECT.clear());
            DIRECT.get(0, INPUT, offset, Math.max(count, 0));
        }
        if (count < 0) {
            throw new EOFException("The server closed a connection");
        }
        return count;
    }

    final void read(int payloadSize, Receiver receiver) throws IOException {
        System.arraycopy(leftOver, 0, INPUT, 0, leftOver.length);
        int end = leftOver.length + readInto(leftOver.length);
        int at = split(INPUT, end, payloadSize, receiver);
        leftOver = at == end ? NONE : Arrays.copyOfRange(INPUT, at, end);
    }

    @Override
    public final void close() throws IOException {
        channel.close();
    }
}
