package org.simsa.core.delivery;

import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.simsa.api.Scheduled;
import org.simsa.core.storage.StoreHolder;
import org.simsa.spi.routing.CallLink;
import org.simsa.spi.routing.ModuleLink;
import org.simsa.spi.routing.RouterThread;
import org.simsa.spi.routing.ServerAccess;
import org.simsa.spi.settings.Settings;

/** Makes the thread that creates it the router thread. Tasks and timers run only when that thread says so. */
public final class PacedRouter implements RouterThread {
    private final Thread owner = Thread.currentThread();
    private final BlockingQueue<Runnable> tasks = new LinkedBlockingQueue<>();
    private final Queue<Runnable> timers = new ConcurrentLinkedQueue<>();
    private long clockReads;

    /** For a host that has no server. */
    public HostServices services() {
        Settings settings = new Settings(Map.of());
        ServerAccess none = new ServerAccess() {
            @Override
            public void register(String name, String type, ModuleLink link) {}

            @Override
            public void update(int mid, String type) {}

            @Override
            public void connect(String caller, String clientName, String moduleName, CallLink link) {}
        };
        return new HostServices(
                none, this, () -> settings, new StoreHolder(), Optional.empty(), HostAdvice.FOR_THE_SERVER);
    }

    void endBatch() {
        for (Runnable task = tasks.poll(); task != null; task = tasks.poll()) {
            task.run();
        }
    }

    /** Runs tasks as they come. Only a task may make the condition true, so a lost wake-up fails the test. */
    void runUntil(BooleanSupplier done) throws InterruptedException {
        while (!done.getAsBoolean()) {
            Runnable task = tasks.poll(10, TimeUnit.SECONDS);
            if (task == null) {
                throw new AssertionError("The router thread was given nothing more to do");
            }
            task.run();
        }
    }

    /** Runs the timers that are set now, whatever their delays. */
    public void ringTimers() {
        for (int left = timers.size(); left > 0; left--) {
            timers.remove().run();
        }
    }

    /** Starts the work on a daemon thread. */
    static Thread beside(Runnable work) {
        Thread thread = new Thread(work);
        thread.setDaemon(true);
        thread.start();
        return thread;
    }

    @Override
    public void execute(Runnable task) {
        tasks.add(task);
    }

    @Override
    public Scheduled schedule(Duration delay, Runnable task) {
        timers.add(task);
        return () -> timers.remove(task);
    }

    @Override
    public long nanoTime() {
        return 0;
    }

    /** A second later at each read. */
    @Override
    public Instant now() {
        return Instant.ofEpochSecond(++clockReads);
    }

    @Override
    public boolean isCurrent() {
        return Thread.currentThread().equals(owner);
    }
}
