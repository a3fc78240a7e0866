package org.simsa.bench.load;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.Arrays;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLEngineResult;

/** TLS around a socket, for the generator. The socket blocks during the handshake, and need not afterwards. */
final class TlsChannel {
    private static final ByteBuffer NOTHING = ByteBuffer.allocate(0);

    /** Shared by all connections, since the generator has one thread. */
    private static final ByteBuffer RECORDS = ByteBuffer.allocate(128 * 1024);

    private final SocketChannel socket;
    private final SSLEngine engine;
    private byte[] unfinishedRecord = new byte[0];
    private ByteBuffer unwritten = NOTHING;

    TlsChannel(SocketChannel socket, SSLContext trust) throws IOException {
        this.socket = socket;
        engine = trust.createSSLEngine();
        engine.setUseClientMode(true);
        // What browsers choose, so that every server does the same work.
        engine.setEnabledCipherSuites(new String[] {"TLS_AES_128_GCM_SHA256"});
        engine.beginHandshake();
        byte[] ignored = new byte[2 * RECORDS.capacity()];
        while (engine.getHandshakeStatus() != SSLEngineResult.HandshakeStatus.NOT_HANDSHAKING) {
            if (engine.getHandshakeStatus() == SSLEngineResult.HandshakeStatus.NEED_WRAP) {
                write(NOTHING);
            } else if (read(ignored, 0) < 0) {
                throw new EOFException("The server closed a connection during its TLS handshake");
            }
        }
    }

    /** Returns how many bytes it decrypted, or -1 at the end. The array must have room for 128 KiB and a record. */
    int read(byte[] bytes, int offset) throws IOException {
        if (socket.read(RECORDS.clear().put(unfinishedRecord)) < 0) {
            return -1;
        }
        ByteBuffer plain = ByteBuffer.wrap(bytes, offset, bytes.length - offset);
        RECORDS.flip();
        while (RECORDS.hasRemaining() && engine.unwrap(RECORDS, plain).bytesConsumed() > 0) {
            for (Runnable task; (task = engine.getDelegatedTask()) != null; ) {
                task.run();
            }
            if (engine.getHandshakeStatus() == SSLEngineResult.HandshakeStatus.NEED_WRAP) {
                byte[] rest = Arrays.copyOfRange(RECORDS.array(), RECORDS.position(), RECORDS.limit());
                while (engine.getHandshakeStatus() == SSLEngineResult.HandshakeStatus.NEED_WRAP) {
                    write(NOTHING);
                }
                RECORDS.clear().put(rest).flip();
            }
        }
        unfinishedRecord = Arrays.copyOfRange(RECORDS.array(), RECORDS.position(), RECORDS.limit());
        return plain.position() - offset;
    }

    /** Takes as much as the socket does, and at most one record more. */
    void write(ByteBuffer plain) throws IOException {
        if (hasUnwritten()) {
            socket.write(unwritten);
        }
        for (boolean more = plain.hasRemaining() || socket.isBlocking();
                more && !hasUnwritten();
                more = plain.hasRemaining()) {
            engine.wrap(plain, RECORDS.clear());
            socket.write(RECORDS.flip());
            unwritten = RECORDS.hasRemaining()
                    ? ByteBuffer.allocate(RECORDS.remaining()).put(RECORDS).flip()
                    : NOTHING;
        }
    }

    boolean hasUnwritten() {
        return unwritten.hasRemaining();
    }
}
