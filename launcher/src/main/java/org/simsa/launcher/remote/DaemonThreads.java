package org.simsa.launcher.remote;

import java.util.concurrent.ThreadFactory;

/** Makes threads that do not keep the program alive. */
final class DaemonThreads {
    private DaemonThreads() {}

    static ThreadFactory named(String name) {
        return task -> {
            Thread thread = new Thread(task, name);
            thread.setDaemon(true);
            return thread;
        };
    }

    static void start(String name, Runnable task) {
        named(name).newThread(task).start();
    }
}
