package org.simsa.core.delivery;

import java.time.Duration;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;
import org.simsa.spi.routing.ModuleSession;
import org.simsa.spi.routing.RouterThread;
import org.slf4j.LoggerFactory;

/**
 * What a hosted module has sent, on its way to the router thread. Any thread may add to one page while the router
 * empties the other, so a busy module is handed over in batches and an idle one at once.
 */
final class Outbox {
    /** Senders wait once a page holds this much. */
    private static final int PAGE_BYTES = 256 * 1024;

    private static final Duration LONGEST_GATHERING = Duration.ofMillis(1);
    private static final int ENTRY_OVERHEAD = 16;
    private static final Message NOTHING = Message.of("");

    /** How an entry that is not a plain message to one client is carried out. */
    interface Action {
        void run(ModuleSession session, byte[] bytes, int offset, int length);
    }

    private final RouterThread thread;
    private final Runnable drainUnlessPaused = this::drainUnlessPaused;

    // Guarded by this.
    private Page filling = new Page();
    private boolean drainRequested;
    private int gatherers;
    private boolean open;

    // The router thread's side.
    private Page spare = new Page();
    private @Nullable ModuleSession session;
    private boolean paused;

    Outbox(RouterThread thread) {
        this.thread = thread;
    }

    void send(int id, Message message) {
        add(id, null, message, ENTRY_OVERHEAD);
    }

    void send(int[] ids, Message message) {
        add(
                0,
                (to, bytes, offset, length) -> to.send(ids, ids.length, bytes, offset, length),
                message,
                ENTRY_OVERHEAD + ids.length * Integer.BYTES);
    }

    void broadcast(int exceptId, Message message) {
        add(0, (to, bytes, offset, length) -> to.broadcast(exceptId, bytes, offset, length), message, ENTRY_OVERHEAD);
    }

    /** Runs on the router thread, in its place among the messages. */
    void inOrder(Consumer<ModuleSession> step) {
        add(0, (to, bytes, offset, length) -> step.accept(to), NOTHING, ENTRY_OVERHEAD);
    }

    private synchronized void add(int id, @Nullable Action action, Message message, int overhead) {
        boolean interrupted = false;
        while (open && filling.cost >= PAGE_BYTES) {
            try {
                wait();
            } catch (InterruptedException e) {
                // Giving up would lose the message, and the wait is short: flow.hold-time bounds it.
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
        if (open) {
            filling.add(id, action, message, overhead);
            if (gatherers <= 0 || filling.cost >= PAGE_BYTES) {
                requestDrain();
            } else if (filling.count == 1) {
                thread.schedule(LONGEST_GATHERING, drainUnlessPaused);
            }
        }
    }

    /** While more messages wait for the module or its rooms, output is held for up to 1 ms and handed over as one batch. Calls come in pairs. */
    synchronized void setGathering(boolean moreToCome) {
        gatherers += moreToCome ? 1 : -1;
        if (gatherers <= 0 && filling.count > 0) {
            requestDrain();
        }
    }

    private void requestDrain() {
        if (!drainRequested) {
            drainRequested = true;
            thread.execute(drainUnlessPaused);
        }
    }

    /** Until this is called the module has no clients, and what it sends is dropped. */
    synchronized void open(ModuleSession accepted) {
        session = accepted;
        open = true;
    }

    /** Delivers what is left, paused or not, and drops what comes later. */
    void close() {
        synchronized (this) {
            open = false;
        }
        drain();
    }

    void setPaused(boolean nowPaused) {
        thread.requireCurrent();
        paused = nowPaused;
        if (!paused) {
            thread.execute(drainUnlessPaused);
        }
    }

    private void drainUnlessPaused() {
        if (!paused) {
            drain();
        }
    }

    private void drain() {
        thread.requireCurrent();
        Page full;
        synchronized (this) {
            full = filling;
            filling = spare;
            drainRequested = false;
            if (full.cost >= PAGE_BYTES) {
                notifyAll();
            }
        }
        spare = full;
        if (session != null) {
            full.emptyInto(session);
        }
    }

    /** Entries side by side in arrays, so that a message is one copy and no objects. */
    private static final class Page {
        private byte[] bytes = new byte[256];
        private int[] ids = new int[8];
        private int[] ends = new int[8];
        private @Nullable Action[] actions = new Action[8];
        private int count;
        private long cost;

        void add(int id, @Nullable Action action, Message message, int overhead) {
            int start = count == 0 ? 0 : ends[count - 1];
            int end = start + message.length();
            if (end > bytes.length) {
                bytes = Arrays.copyOf(bytes, Math.max(end, bytes.length * 2));
            }
            if (count == ids.length) {
                ids = Arrays.copyOf(ids, count * 2);
                ends = Arrays.copyOf(ends, count * 2);
                actions = Arrays.copyOf(actions, count * 2);
            }
            message.copyTo(bytes, start);
            ids[count] = id;
            ends[count] = end;
            actions[count++] = action;
            cost += message.length() + overhead;
        }

        void emptyInto(ModuleSession session) {
            int start = 0;
            for (int i = 0; i < count; i++) {
                Action action = actions[i];
                actions[i] = null;
                try {
                    if (action == null) {
                        session.send(ids[i], bytes, start, ends[i] - start);
                    } else {
                        action.run(session, bytes, start, ends[i] - start);
                    }
                } catch (RuntimeException bug) {
                    // The entries that follow are other clients' messages.
                    LoggerFactory.getLogger("org.simsa.module").error("A module's message could not be routed", bug);
                }
                start = ends[i];
            }
            count = 0;
            cost = 0;
            if (bytes.length > 2 * PAGE_BYTES) {
                bytes = new byte[256];
            }
        }
    }
}
