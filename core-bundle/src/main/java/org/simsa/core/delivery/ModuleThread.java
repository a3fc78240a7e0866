package org.simsa.core.delivery;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import org.simsa.spi.guard.HeapWatch;

/** The thread of one version of a module. It runs the steps that it is given, one after another. */
public final class ModuleThread extends Thread implements Executor {
    private final BlockingQueue<Runnable> steps = new LinkedBlockingQueue<>();
    private volatile boolean abandoned;
    private boolean finished;

    public ModuleThread(String module) {
        // Gogo sends the output of a console's threads, and of those that inherit from them, to that console.
        super(null, null, "module-" + module, 0, false);
        setDaemon(true);
    }

    @Override
    public void execute(Runnable step) {
        steps.add(step);
    }

    /** Ends the thread once the current step is done. For this thread itself. */
    public void finish() {
        finished = true;
    }

    @Override
    public void run() {
        while (!finished) {
            try {
                steps.take().run();
            } catch (InterruptedException meantForAStepThatHasEnded) {
                // The next step must not see it.
            } catch (OutOfMemoryError full) {
                HeapWatch.ranOut();
            }
        }
    }

    /** Java cannot stop a thread. This wakes one that sleeps, and makes one that loops throw when it next sends. */
    public void abandon() {
        abandoned = true;
        interrupt();
    }

    public static boolean isCurrentAbandoned() {
        return currentThread() instanceof ModuleThread thread && thread.abandoned;
    }
}
