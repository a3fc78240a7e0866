package org.simsa.bench.classroom;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.simsa.harness.WirePeer;

/** Sends one student's module a numbered message 50 times a second, and checks that each is answered once and in order. */
final class CountingClient {

    private static final long PACE_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

    private final List<Long> waits = new ArrayList<>();
    private final CompletableFuture<Void> done;
    private volatile boolean stopping;

    CountingClient(WirePeer peer) {
        done = CompletableFuture.runAsync(() -> converse(peer), work -> new Thread(work, "student-client").start());
    }

    private void converse(WirePeer peer) {
        try (peer) {
            for (int number = 1; !stopping; number++) {
                long sent = System.nanoTime();
                String answer = peer.sendMessage(Integer.toString(number)).readMessage();
                waits.add(System.nanoTime() - sent);
                if (!answer.startsWith(number + " " + number + " ")) {
                    throw new IllegalStateException("Message " + number + " was answered with " + answer);
                }
                LockSupport.parkNanos(PACE_NANOS);
            }
        }
    }

    /** How long each answer took, in nanoseconds. It throws if one was lost or wrong. */
    List<Long> finish() {
        stopping = true;
        done.join();
        return waits;
    }
}
