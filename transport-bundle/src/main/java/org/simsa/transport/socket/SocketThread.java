package org.simsa.transport.socket;

import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;

/** A thread that reads, writes and encrypts for some of the sockets, so that the router thread only routes. */
public final class SocketThread {
    /** How much may be on its way to the router before reads become small. */
    private static final long MOST_UNROUTED_BYTES = 1024 * 1024;

    final EventLoopThread thread;
    final Handover toRouter;
    final Handover fromRouter;
    final AtomicLong unroutedBytes = new AtomicLong();

    SocketThread(String name, Executor router) {
        thread = new EventLoopThread(name);
        toRouter = new Handover(thread, router);
        fromRouter = new Handover(router, thread);
    }

    /** A meter for this thread, which passes its reports on to one on the router thread. */
    public MemoryMeter reportingTo(MemoryMeter meter) {
        return new MemoryMeter() {
            @Override
            public void charge(long bytes) {
                toRouter.add(() -> meter.charge(bytes));
            }

            @Override
            public void noteGrowth(long bytes) {
                toRouter.add(() -> meter.noteGrowth(bytes));
            }
        };
    }

    public boolean isAheadOfRouter() {
        return unroutedBytes.get() > MOST_UNROUTED_BYTES;
    }
}
