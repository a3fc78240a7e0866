package org.simsa.core.delivery;

import java.util.ArrayList;
import java.util.List;
import org.simsa.core.atomic.Transaction;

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

    /** From now on, what an atomic callback sends waits for its end. */
    void setAtomic() {
        atomic = true;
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
