package org.simsa.carrier;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.simsa.spi.routing.RouterThread;

/**
 * An ordered, lossless way for operations to another process. One batch is in flight at a time, and the operations
 * written meanwhile make up the next. For one thread.
 */
public abstract class OperationChannel {
    /** Past this, those who write here are to pause. */
    private static final int CONGESTED_BYTES = 1024 * 1024;

    private final BinaryFields pending = new BinaryFields();
    private final Set<Runnable> awaitingRoom = new LinkedHashSet<>();
    private final Runnable flush = this::flush;
    private final RouterThread thread;
    private int lengthAt = -1;
    private boolean flushScheduled;
    private boolean inFlight;
    private boolean open = true;

    protected OperationChannel(RouterThread thread) {
        this.thread = thread;
    }

    /** Writes what comes before a batch's first operation. */
    protected void beginBatch(BinaryFields batch) {}

    /** Call {@link #delivered} when the next batch may follow. */
    protected abstract void transmit(byte[] batch);

    /** Begins an operation. Add its arguments to the result at once: the channel owns that buffer and reuses it. */
    public BinaryFields say(RelayOperation op, long target) {
        thread.requireCurrent();
        endOperation();
        if (!open) {
            pending.take();
        } else if (!flushScheduled && !inFlight) {
            flushScheduled = true;
            thread.execute(flush);
        }
        if (pending.size() == 0) {
            beginBatch(pending);
        }
        lengthAt = pending.add(op).add(target).size();
        return pending.add(0);
    }

    private void endOperation() {
        if (lengthAt >= 0) {
            pending.set(lengthAt, pending.size() - lengthAt - Integer.BYTES);
            lengthAt = -1;
        }
    }

    /** Whether there is room; if not, the action runs once when there is, or the channel closes. */
    public final boolean hasRoom(Runnable whenRoom) {
        if (pending.size() < CONGESTED_BYTES) {
            return true;
        }
        awaitingRoom.add(whenRoom);
        return false;
    }

    /** Takes back what was passed to {@link #hasRoom}. */
    public final void stopAwaitingRoom(Runnable whenRoom) {
        awaitingRoom.remove(whenRoom);
    }

    public final int pendingBytes() {
        return pending.size();
    }

    protected final void delivered() {
        inFlight = false;
        flush();
    }

    private void flush() {
        flushScheduled = false;
        if (open && !inFlight && pending.size() > 0) {
            endOperation();
            inFlight = true;
            transmit(pending.take());
            announceRoom();
        }
    }

    private void announceRoom() {
        if (!awaitingRoom.isEmpty()) {
            List<Runnable> waiting = List.copyOf(awaitingRoom);
            awaitingRoom.clear();
            waiting.forEach(Runnable::run);
        }
    }

    /** Drops what waits, and all that is said later. */
    public void close() {
        open = false;
        endOperation();
        pending.take();
        announceRoom();
    }

    public final boolean isOpen() {
        return open;
    }

    public final boolean isIdle() {
        return !open || (!inFlight && pending.size() == 0);
    }

    public final RouterThread thread() {
        return thread;
    }
}
