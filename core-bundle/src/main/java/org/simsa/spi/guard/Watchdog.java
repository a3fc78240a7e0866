package org.simsa.spi.guard;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;

/** The one thread that looks for late calls. It runs no foreign code. */
final class Watchdog {
    private static final Set<Guard> GUARDS = ConcurrentHashMap.newKeySet();

    static {
        VitalThreads.named("simsa-watchdog").newThread(Watchdog::run).start();
    }

    private Watchdog() {}

    static void add(Guard guard) {
        GUARDS.add(guard);
    }

    static void remove(Guard guard) {
        GUARDS.remove(guard);
    }

    private static void run() {
        while (true) {
            LockSupport.parkNanos(Deadline.STEP.toNanos());
            Thread.interrupted();
            try {
                GUARDS.forEach(Guard::look);
            } catch (OutOfMemoryError full) {
                HeapWatch.ranOut();
            }
        }
    }
}
