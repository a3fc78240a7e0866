package org.simsa.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A session with a server that mends its link when that breaks. One thread reads, and does the mending; any may send.
 * With a server that cannot resume, it ends at the first break.
 */
public final class ResumingConnection implements Closeable {
    /** The {@link #endReason} of a session that could not be resumed. */
    public static final String EXPIRED = "expired";

    private static final Pattern ENVELOPE_TAG = Pattern.compile("(?i)<(?=/?_(msg|pkt|join|leave|kick)>)");
    private static final int BATCH_BYTES = 64 * 1024;
    private static final int TICK_MILLIS = 250;
    private static final int LONGEST_WAIT_MILLIS = 2000;

    private final Endpoint server;
    private final String name;
    private final Frame conack;
    private final String token;
    private final Object writing = new Object();
    private volatile Consumer<Boolean> onAway = away -> {};
    private volatile String endReason = "";
    private volatile int pingMillis;

    // Guarded by this.
    private final UnacknowledgedFrames sent = new UnacknowledgedFrames();
    private @Nullable FrameConnection link;
    private long received;
    private long bytesSinceAck;
    private boolean ackDue;
    private boolean ended;

    private ResumingConnection(Endpoint server, String name, FrameConnection link, Frame conack) {
        this.server = server;
        this.name = name;
        this.link = link;
        this.conack = conack;
        this.token = conack.field("TOKEN");
    }

    /** Takes over a connection that has had its CONACK. */
    static ResumingConnection of(Endpoint server, String name, FrameConnection link, Frame conack) throws IOException {
        ResumingConnection session = new ResumingConnection(server, name, link, conack);
        if (!session.token.isEmpty()) {
            session.expectPings(link, conack);
            Thread acknowledging = new Thread(session::acknowledgeUntilEnded, "acknowledging");
            acknowledging.setDaemon(true);
            acknowledging.start();
        }
        return session;
    }

    private void expectPings(FrameConnection on, Frame answer) throws IOException {
        pingMillis = answer.number("PING");
        on.setPatience(2 * pingMillis);
    }

    /** The name that the server accepted. */
    public String name() {
        return name;
    }

    public Frame conack() {
        return conack;
    }

    /** Told true when the link breaks, and false when it is mended. */
    public void onAway(Consumer<Boolean> listener) {
        onAway = listener;
    }

    /** The server's word for why it ended the session, or {@link #EXPIRED}; empty until then. */
    public String endReason() {
        return endReason;
    }

    /**
     * Waits for the next message's text. Empty once the session is over.
     *
     * @throws IOException for an ERROR, after which the session goes on
     */
    public Optional<String> receive() throws IOException {
        Optional<Frame> next = read();
        if (next.isPresent() && !next.get().tag().equals("_MSG")) {
            throw new IOException(next.get().reason());
        }
        return next.map(frame -> frame.field("_MSG"));
    }

    /** Waits for the next frame. Empty once the session is over. */
    public Optional<Frame> read() {
        for (FrameConnection current = link(); current != null; current = link()) {
            Optional<Frame> next = readOrBreak(current);
            if (next.isPresent()) {
                if (isForCaller(next.get())) {
                    return next;
                }
            } else if (current.sawQuit()) {
                close();
            } else if (!resume(current)) {
                endReason = endReason.isEmpty() ? EXPIRED : endReason;
                close();
            }
        }
        return Optional.empty();
    }

    private static Optional<Frame> readOrBreak(FrameConnection from) {
        try {
            return from.read();
        } catch (IOException broken) {
            return Optional.empty();
        }
    }

    private synchronized boolean isForCaller(Frame frame) {
        switch (frame.tag()) {
            case "PING" -> ackDue = true;
            case "ACK" -> sent.acknowledge(Long.parseLong(frame.field("ACK")));
            case "ENDED" -> {
                received++;
                endReason = frame.field("ENDED");
            }
            default -> {
                received++;
                bytesSinceAck += frame.raw().length();
                if (bytesSinceAck > BATCH_BYTES) {
                    notifyAll();
                }
                return true;
            }
        }
        return false;
    }

    private boolean resume(FrameConnection broken) {
        broken.abort();
        synchronized (this) {
            link = null;
            if (ended || token.isEmpty()) {
                return false;
            }
        }
        onAway.accept(true);
        // The server's grace begins when it notices the break, which may take it three pings.
        long patienceMillis = Long.parseLong(conack.field("GRACE")) + 3L * pingMillis;
        long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(patienceMillis);
        for (int wait = 20; ; wait = Math.min(2 * wait, LONGEST_WAIT_MILLIS)) {
            String answer = reconnect();
            if (answer.equals("RESUMED")) {
                onAway.accept(false);
                return true;
            }
            if (answer.equals("EXPIRED") || System.nanoTime() - deadline > 0) {
                return false;
            }
            synchronized (this) {
                // At random, so that a whole class does not return at the same instant.
                if (!pause(ThreadLocalRandom.current().nextInt(wait / 2, wait))) {
                    return false;
                }
            }
        }
    }

    /** The tag of the server's answer, or an empty string if none came. */
    private String reconnect() {
        FrameConnection next = null;
        try {
            next = server.open();
            next.write("<RECONNECT><TOKEN>" + token + "</TOKEN><RECEIVED>" + received() + "</RECEIVED></RECONNECT>");
            next.flush();
            Frame answer = next.read().orElseThrow(EOFException::new);
            if (answer.tag().equals("RESUMED")) {
                expectPings(next, answer);
                adopt(next, Long.parseLong(answer.field("RECEIVED")));
            }
            return answer.tag();
        } catch (IOException failed) {
            return "";
        } finally {
            if (next != null && !next.equals(link())) {
                next.abort();
            }
        }
    }

    private synchronized void adopt(FrameConnection next, long serverReceived) {
        sent.acknowledge(serverReceived);
        sent.rewind();
        link = ended ? null : next;
        ackDue = true;
        notifyAll();
    }

    /** An ACK also shows the server that we live while the reading thread is held up. */
    private void acknowledgeUntilEnded() {
        long last = System.nanoTime();
        while (true) {
            boolean due;
            synchronized (this) {
                if (!(ackDue && !ended) && !pause(TICK_MILLIS)) {
                    return;
                }
                boolean quiet = pingMillis > 0 && TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - last) >= pingMillis;
                due = ackDue || bytesSinceAck > 0 || quiet;
                ackDue = false;
                bytesSinceAck = 0;
            }
            if (due) {
                write(true);
                last = System.nanoTime();
            }
        }
    }

    /** Waits for a change or for this long. False if the session is over. */
    @SuppressWarnings("WaitNotInLoop") // Each caller looks again.
    private synchronized boolean pause(int millis) {
        try {
            if (!ended) {
                wait(millis);
            }
            return !ended;
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    /** Queues one whole frame until {@link #flush}. Waits while the server does not read, or much waits for the link. */
    public void send(String before, byte[] payload, String after) {
        send(before, payload, after, () -> false);
    }

    private void send(String before, byte[] payload, String after, BooleanSupplier withdrawn) {
        ByteArrayOutputStream frame = new ByteArrayOutputStream(before.length() + payload.length + after.length());
        frame.writeBytes(before.getBytes(UTF_8));
        frame.writeBytes(payload);
        frame.writeBytes(after.getBytes(UTF_8));
        boolean full;
        synchronized (this) {
            boolean waits = true;
            while (waits) {
                waits = link == null
                        && sent.heldBytes > server.mostHeldBytes()
                        && !withdrawn.getAsBoolean()
                        && pause(TICK_MILLIS);
            }
            if (ended || withdrawn.getAsBoolean()) {
                return;
            }
            sent.add(frame.toByteArray(), withdrawn);
            if (token.isEmpty()) {
                sent.acknowledge(Long.MAX_VALUE);
            }
            full = sent.unwrittenBytes > BATCH_BYTES;
        }
        if (full) {
            flush();
        }
    }

    /** Sends a client's message. A tag that no payload may hold is sent with {@code &lt;}. */
    public void send(String text) {
        sendMessage(ENVELOPE_TAG.matcher(text).replaceAll("&lt;").getBytes(UTF_8));
    }

    /** The payload must hold no envelope tag. */
    public void sendMessage(byte[] payload) {
        send("<_MSG>", payload, "</_MSG>");
        flush();
    }

    /** As {@link #sendMessage}, but once it is withdrawn it is not written, nor written again on a mended link. */
    void sendMessageUnless(BooleanSupplier withdrawn, byte[] payload) {
        send("<_MSG>", payload, "</_MSG>", withdrawn);
        flush();
    }

    public void sendCommand(String frame) {
        send(frame, new byte[0], "");
        flush();
    }

    public void flush() {
        write(false);
    }

    private void write(boolean withAck) {
        synchronized (writing) {
            FrameConnection current;
            List<byte[]> frames;
            synchronized (this) {
                current = link;
                frames = sent.takeUnwritten();
            }
            if (current == null) {
                return;
            }
            try {
                for (byte[] frame : frames) {
                    current.write(frame);
                }
                current.write(withAck ? "<ACK>" + received() + "</ACK>" : "");
                current.flush();
            } catch (IOException broken) {
                // The reading side finds that too, after what the server sent last.
            }
        }
    }

    /** Says that nothing more will be sent. The answers still arrive, and then the server closes. */
    public void finish() {
        FrameConnection current = link();
        if (!token.isEmpty()) {
            sendCommand("<COMMAND>FINISH</COMMAND>");
        } else if (current != null) {
            try {
                current.finish();
            } catch (IOException broken) {
                current.abort();
            }
        }
    }

    /** Leaves. Reading ends when the server has closed. */
    public void quit() {
        sendCommand("<COMMAND>QUIT</COMMAND>");
    }

    private synchronized @Nullable FrameConnection link() {
        return link;
    }

    private synchronized long received() {
        return received;
    }

    /** Drops the link at once. Without {@link #quit} or {@link #finish} first, the name stays taken for the grace time. */
    @Override
    public void close() {
        FrameConnection last;
        synchronized (this) {
            last = link;
            link = null;
            ended = true;
            notifyAll();
        }
        if (last != null) {
            last.abort();
        }
    }
}
