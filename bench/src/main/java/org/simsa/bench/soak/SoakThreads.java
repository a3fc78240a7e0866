package org.simsa.bench.soak;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import org.simsa.harness.Background;

/** Threads that each repeat one act until told to stop. Anything that one of them throws fails the soak. */
final class SoakThreads {
    /** One repetition. */
    interface Act {
        void run() throws IOException, InterruptedException;
    }

    private final List<Thread> threads = new ArrayList<>();
    private final Map<String, Long> counts = new ConcurrentSkipListMap<>();
    private final Queue<String> failures = new ConcurrentLinkedQueue<>();
    private volatile boolean stopping;

    void repeat(String name, Act act) {
        threads.add(Background.start(name, () -> {
            try {
                while (!stopping) {
                    act.run();
                }
            } catch (IOException | InterruptedException | RuntimeException failure) {
                failures.add(name + ": " + failure);
            }
        }));
    }

    void count(String what, long amount) {
        counts.merge(what, amount, Long::sum);
    }

    /** Lets each finish its repetition, and returns what went wrong. */
    List<String> stop() throws InterruptedException {
        stopping = true;
        for (Thread thread : threads) {
            thread.join(60_000);
            if (thread.isAlive()) {
                failures.add(thread.getName() + " is still waiting for the server");
            }
        }
        return List.copyOf(failures);
    }

    Map<String, Long> counts() {
        return new TreeMap<>(counts);
    }
}
