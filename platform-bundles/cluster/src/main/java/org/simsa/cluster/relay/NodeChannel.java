package org.simsa.cluster.relay;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.simsa.cluster.grid.BinaryFields;

/**
 * An ordered, lossless channel to one node. One batch is in flight at a time, and operations written meanwhile make up
 * the next. A batch is sent again until it is acknowledged, and its number lets the receiver drop a repeat.
 */
final class NodeChannel {
    /** Past this, the modules that write here are paused. */
    private static final int CONGESTED_BYTES = 1024 * 1024;

    private static final long RESEND_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final BinaryFields pending = new BinaryFields();
    private final Set<Runnable> awaitingRoom = new LinkedHashSet<>();
    private final Runnable flush = this::flush;
    private final NodeChannels channels;
    private final UUID node;
    private byte @Nullable [] inFlight;
    private long sentAt;
    private int unanswered;
    private long lastSent;
    private long lastReceived;
    private int lengthAt = -1;
    private boolean flushScheduled;
    private boolean open = true;

    NodeChannel(NodeChannels channels, UUID node) {
        this.channels = channels;
        this.node = node;
    }

    /** Begins an operation. Add its arguments to the result at once: the channel owns that buffer and reuses it. */
    BinaryFields say(RelayOperation op, long location) {
        channels.thread().requireCurrent();
        endOp();
        if (!open) {
            pending.take();
        } else if (!flushScheduled && inFlight == null) {
            flushScheduled = true;
            channels.thread().execute(flush);
        }
        if (pending.size() == 0) {
            pending.add(channels.self()).add(node).add(lastSent + 1);
        }
        lengthAt = pending.add(op).add(location).size();
        return pending.add(0);
    }

    private void endOp() {
        if (lengthAt >= 0) {
            pending.set(lengthAt, pending.size() - lengthAt - Integer.BYTES);
            lengthAt = -1;
        }
    }

    /**
     * Whether there is room; if not, the action runs once on the router thread when there is, or the channel closes.
     */
    boolean hasRoom(Runnable whenRoom) {
        if (pending.size() < CONGESTED_BYTES) {
            return true;
        }
        awaitingRoom.add(whenRoom);
        return false;
    }

    private void flush() {
        flushScheduled = false;
        if (open && inFlight == null && pending.size() > 0) {
            endOp();
            lastSent++;
            unanswered = 0;
            transmit(pending.take());
            announceRoom();
        }
    }

    private void transmit(byte[] batch) {
        long number = lastSent;
        inFlight = batch;
        sentAt = channels.thread().nanoTime();
        unanswered++;
        channels.transmit(node, batch, taken -> {
            if (number == lastSent && taken) {
                inFlight = null;
                flush();
            } else if (number == lastSent) {
                unanswered--;
            }
        });
    }

    private void announceRoom() {
        if (!awaitingRoom.isEmpty()) {
            List<Runnable> waiting = List.copyOf(awaitingRoom);
            awaitingRoom.clear();
            waiting.forEach(Runnable::run);
        }
    }

    /** Hazelcast queues without limit, so each copy that it still holds doubles the wait before the next. */
    void tick(long now) {
        if (inFlight != null && now - sentAt > RESEND_NANOS << Math.max(0, unanswered - 1)) {
            transmit(inFlight);
        }
    }

    /** Whether a batch with this number is new. */
    boolean accept(long number) {
        boolean fresh = number > lastReceived;
        lastReceived = Math.max(lastReceived, number);
        return fresh;
    }

    void close() {
        open = false;
        inFlight = null;
        endOp();
        pending.take();
        announceRoom();
    }

    UUID node() {
        return node;
    }

    boolean isOpen() {
        return open;
    }

    boolean isIdle() {
        return !open || (inFlight == null && pending.size() == 0);
    }
}
