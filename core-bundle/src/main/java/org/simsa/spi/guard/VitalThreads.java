package org.simsa.spi.guard;

import java.util.concurrent.ThreadFactory;

/** Threads that the server cannot do without. If one dies, the server exits with a failure rather than go on deaf. */
public final class VitalThreads {
    private VitalThreads() {}

    /** Makes daemon threads. An executor hides what its tasks throw, so pass those through {@link #task} as well. */
    public static ThreadFactory named(String name) {
        return work -> Daemons.named(name, VitalThreads.class).newThread(task(work));
    }

    /** Work that leaves the server broken if it throws. */
    public static Runnable task(Runnable work) {
        return () -> {
            try {
                work.run();
            } catch (Throwable thrown) {
                died(thrown);
                throw thrown;
            }
        };
    }

    /** Says that the current thread cannot go on. In a server this does not return. */
    public static void died(Throwable cause) {
        ServerFailure.exit(Thread.currentThread(), cause);
    }
}
