package org.simsa.classroom.process;

import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.simsa.spi.guard.Daemons;

/** Makes the threads of the class, none of which keeps the server alive. */
public final class ClassThreads {

    private ClassThreads() {}

    public static ThreadFactory named(String name) {
        return Daemons.named("class-" + name);
    }

    /** Its threads end when they are idle. It rejects a task when this many wait. */
    public static ThreadPoolExecutor pool(String name, int threads, int mostWaiting) {
        ThreadPoolExecutor pool = new ThreadPoolExecutor(
                threads, threads, 10, TimeUnit.SECONDS, new LinkedBlockingQueue<>(mostWaiting), named(name));
        pool.allowCoreThreadTimeOut(true);
        return pool;
    }
}
