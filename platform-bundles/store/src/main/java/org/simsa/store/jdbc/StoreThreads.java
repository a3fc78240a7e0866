package org.simsa.store.jdbc;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.simsa.spi.guard.Daemons;

/** Pools that have no thread while they have no work. */
public final class StoreThreads {
    private StoreThreads() {}

    public static ExecutorService pool(String name, int size) {
        ThreadPoolExecutor pool = new ThreadPoolExecutor(
                size, size, 2, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), Daemons.named(name, StoreThreads.class));
        pool.allowCoreThreadTimeOut(true);
        return pool;
    }
}
