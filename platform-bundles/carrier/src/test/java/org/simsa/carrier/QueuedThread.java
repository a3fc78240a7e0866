package org.simsa.carrier;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import org.simsa.api.Scheduled;
import org.simsa.spi.routing.RouterThread;

/** A router thread for a test that has only one thread. Its clock stands still. */
public final class QueuedThread implements RouterThread {
    /** Of the timers that have been set. None of them ever runs. */
    public final List<Duration> delays = new ArrayList<>();

    private final Queue<Runnable> tasks = new ArrayDeque<>();

    /** Runs the tasks that wait, and those that they add. */
    public void settle() {
        while (!tasks.isEmpty()) {
            tasks.remove().run();
        }
    }

    @Override
    public void execute(Runnable task) {
        tasks.add(task);
    }

    @Override
    public Scheduled schedule(Duration delay, Runnable task) {
        delays.add(delay);
        return () -> {};
    }

    @Override
    public long nanoTime() {
        return 0;
    }

    @Override
    public boolean isCurrent() {
        return true;
    }
}
