package org.simsa.transport.socket;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;

/** Steps that one thread wants another to take. They go over in order, as one batch for each turn of the first. */
final class Handover {
    private final Executor from;
    private final Executor to;
    private final Runnable publish = this::publish;
    private List<Runnable> batch = new ArrayList<>();

    Handover(Executor from, Executor to) {
        this.from = from;
        this.to = to;
    }

    /** For the first thread. */
    void add(Runnable step) {
        if (batch.isEmpty()) {
            from.execute(publish);
        }
        batch.add(step);
    }

    private void publish() {
        List<Runnable> steps = batch;
        batch = new ArrayList<>(steps.size());
        try {
            to.execute(() -> steps.forEach(EventLoopThread::runWatched));
        } catch (RejectedExecutionException stopped) {
            // The server is stopping, and the sockets are closed.
        }
    }
}
