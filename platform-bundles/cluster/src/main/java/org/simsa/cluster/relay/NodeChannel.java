package org.simsa.cluster.relay;

import java.util.UUID;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.simsa.carrier.BinaryFields;
import org.simsa.carrier.OperationChannel;

/** The channel to one node. A batch is sent again until it is acknowledged, and its number lets the receiver drop a repeat. */
final class NodeChannel extends OperationChannel {
    private static final long RESEND_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final NodeChannels channels;
    private final UUID node;
    private byte @Nullable [] inFlight;
    private long sentAt;
    private int unanswered;
    private long lastSent;
    private long lastReceived;

    NodeChannel(NodeChannels channels, UUID node) {
        super(channels.thread());
        this.channels = channels;
        this.node = node;
    }

    @Override
    protected void beginBatch(BinaryFields batch) {
        batch.add(channels.self()).add(node).add(lastSent + 1);
    }

    @Override
    protected void transmit(byte[] batch) {
        lastSent++;
        unanswered = 0;
        send(batch);
    }

    private void send(byte[] batch) {
        long number = lastSent;
        inFlight = batch;
        sentAt = thread().nanoTime();
        unanswered++;
        channels.transmit(node, batch, taken -> {
            if (number == lastSent && taken) {
                inFlight = null;
                delivered();
            } else if (number == lastSent) {
                unanswered--;
            }
        });
    }

    /** Hazelcast queues without limit, so each copy that it still holds doubles the wait before the next. */
    void tick(long now) {
        if (inFlight != null && now - sentAt > RESEND_NANOS << Math.max(0, unanswered - 1)) {
            send(inFlight);
        }
    }

    /** Whether a batch with this number is new. */
    boolean accept(long number) {
        boolean fresh = number > lastReceived;
        lastReceived = Math.max(lastReceived, number);
        return fresh;
    }

    @Override
    public void close() {
        inFlight = null;
        super.close();
    }

    UUID node() {
        return node;
    }
}
