package org.simsa.launcher.cli;

import java.util.concurrent.ThreadFactory;

/**
 * Makes the threads that the JDK's asynchronous channels share. Java 17's own would count as those of the module that
 * first opened a channel, and be muted once that had been swapped.
 */
public final class ChannelThreads implements ThreadFactory {
    /** Call it before any module runs. */
    public static void install() {
        System.getProperties()
                .putIfAbsent("java.nio.channels.DefaultThreadPool.threadFactory", ChannelThreads.class.getName());
    }

    @Override
    public Thread newThread(Runnable work) {
        Thread thread = DaemonThreads.named("simsa-channels").newThread(work);
        thread.setContextClassLoader(ClassLoader.getSystemClassLoader());
        return thread;
    }
}
