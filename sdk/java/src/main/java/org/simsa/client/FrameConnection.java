package org.simsa.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.net.ProtocolException;
import java.net.Socket;
import java.util.Optional;

/** A connection to one of a server's ports. One thread may read while another writes. */
public final class FrameConnection implements Closeable {

    private final Socket socket;
    private final FrameReader frames;
    private final OutputStream out;

    /** @param longestFrame the most bytes that a frame from the server may have */
    public FrameConnection(Socket socket, int longestFrame) throws IOException {
        this.socket = socket;
        frames = new FrameReader(socket.getInputStream(), longestFrame);
        out = new BufferedOutputStream(socket.getOutputStream());
    }

    /** Empty once the server has said QUIT, or gone. */
    public Optional<Frame> read() throws IOException {
        return frames.next();
    }

    /** As {@link #read()}. {@code onLarge} runs, and may block, when the frame has grown to some KiB. */
    public Optional<Frame> read(Runnable onLarge) throws IOException {
        return frames.next(onLarge);
    }

    /** Whether the frames ended with QUIT, and not with a break. */
    public boolean sawQuit() {
        return frames.sawQuit();
    }

    /** How long a read may wait for a byte; 0 for no limit. */
    public void setPatience(int millis) throws IOException {
        socket.setSoTimeout(millis);
    }

    /**
     * Sends CONNECT, and returns the answer. After a CONACK a read waits without end; after anything else the connection is closed.
     */
    public Frame connect(String children) throws IOException {
        boolean accepted = false;
        try {
            write("<CONNECT>" + children + "</CONNECT>");
            flush();
            Frame answer = read().orElseThrow(() -> new ProtocolException("it closed the connection unanswered"));
            socket.setSoTimeout(0);
            accepted = answer.tag().equals("CONACK");
            return answer;
        } finally {
            if (!accepted) {
                close();
            }
        }
    }

    public void write(String text) throws IOException {
        out.write(text.getBytes(UTF_8));
    }

    public void write(byte[] bytes) throws IOException {
        out.write(bytes);
    }

    public void writeMessage(byte[] payload) throws IOException {
        write("<_MSG>");
        out.write(payload);
        write("</_MSG>");
    }

    public void flush() throws IOException {
        out.flush();
    }

    /** Says that nothing more will be sent. The answers still arrive, and then the server closes. */
    public void finish() throws IOException {
        flush();
        socket.shutdownOutput();
    }

    /** Closes even while another thread is stuck in a write, which TLS would otherwise wait for. */
    public void abort() {
        try (socket) {
            socket.setSoLinger(true, 0);
        } catch (IOException e) {
            // It is closed all the same.
        }
    }

    @Override
    public void close() {
        try {
            socket.close();
        } catch (IOException e) {
            // It is closed all the same.
        }
    }
}
