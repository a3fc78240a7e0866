package org.simsa.client;

import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Calls the user's handlers in order, on a thread of their own, so that one may wait for a reply. */
final class HandlerQueue {
    static final int MOST_WAITING = 1000;

    // Guarded by this.
    private final Queue<Runnable> calls = new ArrayDeque<>();
    private boolean leaving;
    private boolean ended;

    /** Waits while the handlers are far behind. A client that is leaving drops the call instead. */
    synchronized void put(Runnable call) {
        while (calls.size() >= MOST_WAITING && !leaving) {
            awaitChange();
        }
        if (calls.size() < MOST_WAITING) {
            putAtOnce(call);
        }
    }

    /** For calls whose number does not depend on the server. */
    synchronized void putAtOnce(Runnable call) {
        if (!ended) {
            calls.add(call);
            notifyAll();
        }
    }

    synchronized void leave() {
        leaving = true;
        notifyAll();
    }

    synchronized void endWith(Runnable last) {
        putAtOnce(last);
        ended = true;
    }

    /** Returns after the last call. */
    void run() {
        for (Runnable call = take(); call != null; call = take()) {
            attempt(call);
        }
    }

    /** What a handler throws is reported as any uncaught exception is, but ends nothing. */
    static void attempt(Runnable call) {
        try {
            call.run();
        } catch (RuntimeException | Error bug) {
            Thread thread = Thread.currentThread();
            thread.getUncaughtExceptionHandler().uncaughtException(thread, bug);
        }
    }

    private synchronized @Nullable Runnable take() {
        while (calls.isEmpty() && !ended) {
            awaitChange();
        }
        notifyAll();
        return calls.poll();
    }

    @SuppressWarnings("WaitNotInLoop") // Each caller looks again.
    private synchronized void awaitChange() {
        try {
            wait();
        } catch (InterruptedException leftByAHandler) {
            // Only the library's own threads wait here, and they end with the room.
        }
    }
}
