package org.simsa.spi.guard;

import java.util.concurrent.ThreadFactory;

/** Makes threads that do not keep the server alive. */
public final class Daemons {
    private Daemons() {}

    public static ThreadFactory named(String name) {
        return work -> {
            Thread thread = new Thread(work, name);
            thread.setDaemon(true);
            return thread;
        };
    }

    /** With the owner's loader as their context, so that they keep no module's classes from being unloaded. */
    public static ThreadFactory named(String name, Class<?> owner) {
        return work -> {
            Thread thread = named(name).newThread(work);
            thread.setContextClassLoader(owner.getClassLoader());
            return thread;
        };
    }
}
