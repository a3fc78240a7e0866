package org.simsa.spi.guard;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Threads that were given up, or have outlived their version of a module. Java cannot stop a thread, so the operator is told of them. */
public final class StrayThreads {
    private static final Map<Thread, String> SUBJECTS = new ConcurrentHashMap<>();

    private StrayThreads() {}

    /** @param subject what the thread runs, such as {@code the command hello} */
    public static void add(Thread thread, String subject) {
        SUBJECTS.keySet().removeIf(known -> !known.isAlive());
        SUBJECTS.put(thread, subject);
    }

    /** Those that are alive, each with its subject or its module's name. */
    public static Map<Thread, String> list() {
        SUBJECTS.keySet().removeIf(known -> !known.isAlive());
        Map<Thread, String> stray = new HashMap<>(SUBJECTS);
        CodeOwner.allThreads()
                .forEach(thread -> CodeOwner.of(thread)
                        .filter(owner -> owner.isRetired() && !pollsSharedChannels(thread))
                        .ifPresent(owner -> stray.put(thread, owner.module())));
        return stray;
    }

    /** Java 17 starts this one for all asynchronous channels, with no name to tell it by. It runs no module's code. */
    private static boolean pollsSharedChannels(Thread thread) {
        return thread.getName().startsWith("Thread-")
                && Stream.of(thread.getStackTrace())
                        .anyMatch(frame -> frame.getClassName().matches("sun\\.nio\\.ch\\.\\w+\\$EventHandlerTask"));
    }
}
