package org.simsa.launcher.remote;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import org.simsa.client.Endpoint;

/** A Unix domain socket with the methods of {@link Socket} that a connection to a server uses. It has no time-outs. */
final class UnixSocket extends Socket {

    /** The JDK copies what is read or written to a buffer outside the heap, which it keeps for the thread. */
    private static final int CHUNK = 16 * 1024;

    private final SocketChannel channel;

    /** A port of the server that started this JVM. Its link cannot break while both run, so nothing is resumed. */
    static Endpoint endpoint(Path file, int basePort) {
        return Endpoint.through(() -> {
                    Socket socket = new UnixSocket(file);
                    socket.getOutputStream().write(basePort == Endpoint.MODULE_PORT ? 'M' : 'C');
                    return socket;
                })
                .withoutResuming();
    }

    private UnixSocket(Path file) throws IOException {
        channel = SocketChannel.open(UnixDomainSocketAddress.of(file));
    }

    /** Not the stream of {@code Channels}, where a waiting read holds up writes. */
    @Override
    public InputStream getInputStream() {
        return new InputStream() {
            @Override
            public int read() throws IOException {
                byte[] one = new byte[1];
                return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
            }

            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                return channel.read(ByteBuffer.wrap(bytes, offset, Math.min(length, CHUNK)));
            }
        };
    }

    @Override
    public OutputStream getOutputStream() {
        return new OutputStream() {
            @Override
            public void write(int b) throws IOException {
                write(new byte[] {(byte) b}, 0, 1);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                for (int done = 0; done < length; ) {
                    done += channel.write(ByteBuffer.wrap(bytes, offset + done, Math.min(length - done, CHUNK)));
                }
            }
        };
    }

    @Override
    public synchronized void setSoTimeout(int millis) {}

    @Override
    public void setSoLinger(boolean on, int seconds) {}

    @Override
    public void shutdownOutput() throws IOException {
        channel.shutdownOutput();
    }

    @Override
    public synchronized void close() throws IOException {
        channel.close();
    }
}
