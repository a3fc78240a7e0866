package org.simsa.core.delivery;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;
import org.simsa.core.atomic.Transaction;
import org.simsa.core.events.RoomObserver;

/**
 * Decides what becomes of one version's messages: they are held until its start has succeeded, pass while it serves,
 * and are dropped once it has stopped. Callable from any thread.
 */
final class SendGate {
    private enum State {
        HOLDING,
        OPEN,
        CLOSED
    }

    /** What a starting version may have sent. */
    private static final long MOST_HELD_BYTES = Runtime.getRuntime().maxMemory() / 8;

    private final List<Runnable> held = new ArrayList<>();
    private long heldBytes;
    private volatile State state = State.HOLDING;
    private volatile boolean atomic;
    private volatile @Nullable Runnable otherThread;

    /** From now on, what an atomic callback sends waits for its end. */
    void setAtomic() {
        atomic = true;
    }

    /** @param onOtherThread hears of what is sent from a thread that runs no callback */
    void setRecorded(Runnable onOtherThread) {
        otherThread = onOtherThread;
    }

    /** The recorder of the room that is sending, if there is one. */
    @Nullable
    RoomObserver recorder() {
        Runnable onOtherThread = otherThread;
        if (onOtherThread == null) {
            return null;
        }
        RoomObserver observer = RoomObserver.ofStep();
        if (observer == null && !(Thread.currentThread() instanceof ModuleThread) && state != State.CLOSED) {
            onOtherThread.run();
        }
        return observer;
    }

    /** Tells it of a message, unless an atomic callback takes that back. */
    void record(RoomObserver recorder, int[] connections, Message message) {
        if (atomic) {
            Transaction.whenCommitted(() -> recorder.sent(connections, message));
        } else {
            recorder.sent(connections, message);
        }
    }

    /** If so, the caller may send at once, and need not make a {@link Runnable} for {@link #pass}. */
    boolean isOpen() {
        return state == State.OPEN && !atomic;
    }

    boolean isClosed() {
        return state == State.CLOSED;
    }

    void pass(int length, Runnable send) {
        if (atomic && Transaction.current() != null) {
            Transaction.whenCommitted(length, () -> pass(length, send));
        } else if (state == State.OPEN || !holdOrDrop(length, send)) {
            send.run();
        }
    }

    private synchronized boolean holdOrDrop(int length, Runnable send) {
        if (state == State.HOLDING) {
            heldBytes += length + MailboxTask.OVERHEAD;
            if (heldBytes > MOST_HELD_BYTES) {
                throw new IllegalStateException("onStart may send " + (MOST_HELD_BYTES >> 20)
                        + " MiB, an eighth of the heap; send the rest from a timer");
            }
            held.add(send);
        }
        return state != State.OPEN;
    }

    /** Sends what was held. Blocks while the module's clients are behind. */
    synchronized void open() {
        held.forEach(Runnable::run);
        held.clear();
        state = state == State.CLOSED ? state : State.OPEN;
    }

    synchronized void close() {
        held.clear();
        state = State.CLOSED;
    }
}
