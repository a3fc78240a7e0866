package org.simsa.launcher.remote;

import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.simsa.api.Scheduled;
import org.simsa.launcher.cli.DaemonThreads;
import org.simsa.spi.routing.RouterThread;
import org.slf4j.LoggerFactory;

/** The router's thread where there is no Netty. */
final class PlainRouterThread implements RouterThread {
    private static final String NAME = "router";

    private final ScheduledThreadPoolExecutor thread = new ScheduledThreadPoolExecutor(1, DaemonThreads.named(NAME));

    PlainRouterThread() {
        thread.setRemoveOnCancelPolicy(true);
    }

    /** The thread ends once it is idle. Late tasks still run. */
    void close() {
        thread.setKeepAliveTime(1, TimeUnit.SECONDS);
        thread.allowCoreThreadTimeOut(true);
    }

    @Override
    public void execute(Runnable task) {
        thread.execute(logged(task));
    }

    @Override
    public Scheduled schedule(Duration delay, Runnable task) {
        Future<?> planned = thread.schedule(logged(task), delay.toNanos(), TimeUnit.NANOSECONDS);
        return () -> planned.cancel(false);
    }

    @Override
    public boolean isCurrent() {
        return Thread.currentThread().getName().equals(NAME);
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
                LoggerFactory.getLogger("org.simsa.run").error("The router failed at a task", e);
            }
        };
    }
}
