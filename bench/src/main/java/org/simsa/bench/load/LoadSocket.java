package org.simsa.bench.load;

import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** The generator's bytes on one socket, with or without TLS. */
final class LoadSocket implements AutoCloseable {
    static final int LARGEST_READ = 256 * 1024;

    /** Shared by all sockets, since the generator has one thread. */
    private static final ByteBuffer DIRECT = ByteBuffer.allocateDirect(LARGEST_READ);

    private final SocketChannel channel;
    private final @Nullable TlsChannel tls;
    private @Nullable SelectionKey key;

    LoadSocket(int port, @Nullable SSLContext trust) throws IOException {
        channel = SocketChannel.open(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
        channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
        // Resetting on close leaves no port in TIME_WAIT, of which repeated runs would run out.
        channel.setOption(StandardSocketOptions.SO_LINGER, 0);
        channel.socket().setSoTimeout(30_000);
        tls = trust == null ? null : new TlsChannel(channel, trust);
    }

    /** From now on nothing blocks. */
    void register(Selector selector, Object attachment) throws IOException {
        key = channel.configureBlocking(false).register(selector, SelectionKey.OP_READ, attachment);
    }

    /** Returns how many bytes it read. */
    int read(byte[] bytes, int offset) throws IOException {
        int count;
        if (tls != null) {
            count = tls.read(bytes, offset);
        } else if (key == null) {
            // Only the stream has a timeout.
            count = channel.socket().getInputStream().read(bytes, offset, 2048);
        } else {
            count = channel.read(DIRECT.clear());
            DIRECT.get(0, bytes, offset, Math.max(count, 0));
        }
        if (count < 0) {
            throw new EOFException("The server closed a connection");
        }
        return count;
    }

    /** Writes what the socket takes and returns how much that was. If that is not all, it asks to hear of room. */
    int write(byte[] bytes, int length) throws IOException {
        if (length == 0 && !hasUnwrittenRecord()) {
            return 0;
        }
        ByteBuffer output = ByteBuffer.wrap(bytes, 0, length);
        if (tls != null) {
            tls.write(output);
        } else {
            channel.write(output);
        }
        if (key != null) {
            boolean waiting = output.hasRemaining() || hasUnwrittenRecord();
            key.interestOps(SelectionKey.OP_READ | (waiting ? SelectionKey.OP_WRITE : 0));
        }
        return output.position();
    }

    private boolean hasUnwrittenRecord() {
        return tls != null && tls.hasUnwritten();
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }
}
