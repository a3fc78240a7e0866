package org.simsa.bench.swap;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.simsa.harness.Background;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** Clients that send numbered messages at a steady rate, and check every answer. */
final class NumberedTraffic {
    private static final int CLIENTS = 4;
    private static final long PACE_NANOS = 500_000;
    private static final Executor THREADS = work -> Background.start("swap-load", work);

    private final List<WirePeer> peers = new ArrayList<>();
    private final List<Future<?>> readers = new ArrayList<>();

    private final AtomicLong worstNanos = new AtomicLong();
    private final AtomicInteger newestVersion = new AtomicInteger();
    private final double nanosPerRound;
    private final long start;
    private final Future<?> writer;
    private volatile long lastRound = Long.MAX_VALUE;
    private volatile boolean stopping;

    NumberedTraffic(ServerProcess server, int messagesPerSecond) {
        for (int i = 0; i < CLIENTS; i++) {
            peers.add(server.client("load" + i, SwappedModule.NAME));
        }
        nanosPerRound = 1e9 * CLIENTS / messagesPerSecond;
        start = System.nanoTime();
        peers.forEach(peer -> readers.add(CompletableFuture.runAsync(() -> read(peer), THREADS)));
        writer = CompletableFuture.runAsync(this::write, THREADS);
    }

    /** The longest wait for an answer since the last call, counted from when the message was due to be sent. */
    Duration takeWorstWait() {
        return Duration.ofNanos(worstNanos.getAndSet(0));
    }

    /** Returns when an answer has come from this version. */
    void awaitVersion(int version) throws InterruptedException, ExecutionException, TimeoutException {
        long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(1);
        while (newestVersion.get() < version) {
            for (Future<?> reader : readers) {
                if (reader.isDone()) {
                    reader.get();
                }
            }
            if (System.nanoTime() - deadline > 0) {
                throw new TimeoutException("Version " + version + " did not serve within a minute");
            }
            Thread.sleep(1);
        }
    }

    /** Stops sending, and returns how many messages were sent, once each has had its answer. */
    long finish() throws InterruptedException, ExecutionException {
        stopping = true;
        writer.get();
        for (Future<?> reader : readers) {
            reader.get();
        }

        peers.forEach(WirePeer::close);
        return lastRound * CLIENTS;
    }

    private void write() {
        long sent = 0;
        while (!stopping) {
            StringBuilder batch = new StringBuilder();
            for (long due = (long) ((System.nanoTime() - start) / nanosPerRound); sent < due; ) {
                batch.append("<_MSG>").append(++sent).append("</_MSG>");
            }
            if (!batch.isEmpty()) {
                peers.forEach(peer -> peer.send(batch.toString()));
            }
            LockSupport.parkNanos(PACE_NANOS);
        }
        lastRound = sent + 1;
        peers.forEach(peer -> peer.sendMessage(Long.toString(lastRound)));
    }

    private void read(WirePeer peer) {
        int version = 0;
        for (long number = 1; number <= lastRound; number++) {
            String frame = peer.read();
            String expected = "<_MSG>" + number + " " + number + " ";
            int answeredBy = frame.startsWith(expected)
                    ? Integer.parseInt(frame, expected.length(), frame.lastIndexOf('<'), 10)
                    : -1;
            if (answeredBy < version) {
                throw new IllegalStateException(
                        "Expected message " + number + ", handled once, from version " + version + " on: " + frame);
            }
            version = answeredBy;
            newestVersion.accumulateAndGet(version, Math::max);
            worstNanos.accumulateAndGet(System.nanoTime() - start - (long) (number * nanosPerRound), Math::max);
        }
    }
}
