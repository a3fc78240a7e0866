package org.simsa.transport.socket;

import io.netty.channel.EventLoop;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;

/**
 * Tasks that other threads hand to the event loop. While tasks keep coming, Netty runs them for up to a second before
 * it looks at sockets or timers. So that a busy module cannot keep it from those, tasks are let in once for each turn.
 */
final class Inbox {
    private final EventLoop loop;
    private final Executor router;
    private final Runnable turn = this::takeTurn;
    private final Runnable takeTurn = () -> EventLoopThread.runWatched(turn);

    // Guarded by this.
    private final List<Runnable> waiting = new ArrayList<>();
    private boolean turnPlanned;
    private boolean closed;

    /** @param router queues a task when it is called on the loop */
    Inbox(EventLoop loop, Executor router) {
        this.router = router;
        this.loop = loop;
    }

    void add(Runnable task) {
        boolean wake;
        synchronized (this) {
            waiting.add(task);
            wake = !turnPlanned || closed;
            turnPlanned = true;
        }
        if (wake) {
            try {
                loop.execute(takeTurn);
            } catch (OutOfMemoryError full) {
                // No turn is coming after all, so the next task must ask for one.
                synchronized (this) {
                    turnPlanned = false;
                }
                throw full;
            }
        }
    }

    private synchronized void takeTurn() {
        turnPlanned = !waiting.isEmpty();
        waiting.forEach(router::execute);
        waiting.clear();
        if (turnPlanned && !closed) {
            // Unlike a task, a timer runs only after the sockets have had their turn.
            loop.schedule(takeTurn, 0, TimeUnit.NANOSECONDS);
        }
    }

    /** A loop that is shutting down cancels its timers, so from now on no task waits for one. */
    synchronized void close() {
        closed = true;
        loop.execute(takeTurn);
    }
}
