package org.simsa.bench.faults;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.simsa.harness.Background;
import org.simsa.harness.ServerProcess;

/** A client of one node that writes all the time, connects again whenever it must, and notes what was acknowledged. */
abstract class SteadyWriter implements AutoCloseable {
    static final Duration PACE = Duration.ofMillis(50);

    final ServerProcess node;
    private final Queue<History.Answer> acknowledged = new ConcurrentLinkedQueue<>();

    private final String name;
    private volatile long lastSentAt = Long.MIN_VALUE;
    private volatile boolean closed;
    private long requests;

    SteadyWriter(String name, ServerProcess node) {
        this.name = name;
        this.node = node;
    }

    /** Connects, and writes until that fails or {@link #isClosed}. */
    abstract void converse() throws IOException;

    void start() {
        Background.start(name, this::run);
    }

    private void run() {
        while (!closed) {
            try {
                converse();
            } catch (IOException | RuntimeException underAFault) {
                LockSupport.parkNanos(4 * PACE.toNanos());
            }
        }
    }

    String nextToken() {
        return name + "." + ++requests;
    }

    void acknowledged(String token, long sentAt, String detail) {
        acknowledged.add(new History.Answer(token, sentAt, System.nanoTime(), detail));
        lastSentAt = sentAt;
    }

    /** Whether a write that was sent after this moment has been acknowledged. */
    boolean isServedSince(long moment) {
        return lastSentAt > moment;
    }

    List<History.Answer> takeAcknowledged() {
        return take(acknowledged);
    }

    static List<History.Answer> take(Queue<History.Answer> answers) {
        return Stream.generate(answers::poll).takeWhile(Objects::nonNull).toList();
    }

    boolean isClosed() {
        return closed;
    }

    @Override
    public void close() {
        closed = true;
    }
}
