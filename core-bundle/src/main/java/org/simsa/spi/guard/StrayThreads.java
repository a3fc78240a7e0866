package org.simsa.spi.guard;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Threads that were given up and still run. Java cannot stop a thread, so the operator is told of them. */
public final class StrayThreads {
    private static final Map<Thread, String> SUBJECTS = new ConcurrentHashMap<>();

    private StrayThreads() {}

    /** @param subject what the thread runs, such as {@code the command hello} */
    public static void add(Thread thread, String subject) {
        SUBJECTS.keySet().removeIf(known -> !known.isAlive());
        SUBJECTS.put(thread, subject);
    }

    /** Those that are alive, each with its subject. */
    public static Map<Thread, String> list() {
        SUBJECTS.keySet().removeIf(known -> !known.isAlive());
        return Map.copyOf(SUBJECTS);
    }
}
