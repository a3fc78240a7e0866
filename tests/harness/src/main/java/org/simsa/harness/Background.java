package org.simsa.harness;

/** Starts threads that do not keep the JVM alive. */
public final class Background {
    private Background() {}

    public static Thread start(String name, Runnable work) {
        Thread thread = new Thread(work, name);
        thread.setDaemon(true);
        thread.start();
        return thread;
    }
}
