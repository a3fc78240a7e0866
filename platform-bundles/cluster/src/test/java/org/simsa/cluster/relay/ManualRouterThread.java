package org.simsa.cluster.relay;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.simsa.api.Scheduled;
import org.simsa.spi.routing.RouterThread;

/** Makes the test's thread the router thread. Tasks run, and time passes, only when the test says so. */
final class ManualRouterThread implements RouterThread {
    private record Planned(long due, Runnable task) {}

    private final Thread owner = Thread.currentThread();
    private final Queue<Runnable> tasks = new ArrayDeque<>();
    private final List<Planned> planned = new ArrayList<>();
    private long now;

    void runTasks() {
        while (!tasks.isEmpty()) {
            tasks.remove().run();
        }
    }

    void pass(Duration time) {
        now += time.toNanos();
        planned.removeIf(plan -> plan.due() <= now && tasks.add(plan.task()));
    }

    @Override
    public void execute(Runnable task) {
        tasks.add(task);
    }

    /** At once, since the caller may wait for the result on this same thread. */
    @Override
    public <T> CompletableFuture<T> call(Supplier<T> work) {
        return CompletableFuture.completedFuture(work.get());
    }

    @Override
    public Scheduled schedule(Duration delay, Runnable task) {
        Planned plan = new Planned(now + delay.toNanos(), task);
        planned.add(plan);
        return () -> planned.remove(plan);
    }

    @Override
    public long nanoTime() {
        return now;
    }

    @Override
    public boolean isCurrent() {
        return Thread.currentThread() == owner;
    }
}
