package org.simsa.carrier;

import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Scheduled;
import org.simsa.spi.guard.Daemons;
import org.simsa.spi.routing.RouterThread;
import org.slf4j.LoggerFactory;

/** A thread for a carrier, and for a host, where there is no router. It never keeps the process alive. */
public final class PlainRouterThread implements RouterThread {
    private final ScheduledThreadPoolExecutor executor;
    private volatile @Nullable Thread current;

    public PlainRouterThread(String name) {
        executor = new ScheduledThreadPoolExecutor(1, task -> {
            Thread thread = Daemons.named(name, PlainRouterThread.class).newThread(task);
            current = thread;
            return thread;
        });
        executor.setRemoveOnCancelPolicy(true);
    }

    @Override
    public void execute(Runnable task) {
        executor.execute(logged(task));
    }

    @Override
    public Scheduled schedule(Duration delay, Runnable task) {
        Future<?> planned = executor.schedule(logged(task), delay.toNanos(), TimeUnit.NANOSECONDS);
        return () -> planned.cancel(false);
    }

    @Override
    public boolean isCurrent() {
        return Thread.currentThread().equals(current);
    }

    @Override
    public long nanoTime() {
        return System.nanoTime();
    }

    private static Runnable logged(Runnable task) {
        return () -> {
            try {
                task.run();
            } catch (RuntimeException e) {
                LoggerFactory.getLogger("org.simsa.carrier").error("A task of the carrier's thread failed", e);
            }
        };
    }
}
