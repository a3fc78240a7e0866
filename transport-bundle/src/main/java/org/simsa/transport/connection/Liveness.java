package org.simsa.transport.connection;

import org.jspecify.annotations.Nullable;

/** Pings one connection's peer, if its protocol has a ping, and finds it dead after {@code limit.silence-time}. */
public final class Liveness {
    private @Nullable Runnable ping;
    private @Nullable Runnable onFirstPong;
    private long silentNanos;
    private long unwrittenNanos;
    private long unpingedNanos;
    private boolean blocked;

    /** Adds a kind of ping. A browser answers a WebSocket's even while its page is stopped, but the page never sees it. */
    public void pingWith(Runnable another) {
        Runnable first = ping;
        ping = first == null
                ? another
                : () -> {
                    first.run();
                    another.run();
                };
    }

    /** Pings now. A peer that has never answered may not know how to, and until it does is not taken for dead. */
    public void probe(Runnable onAnswer) {
        if (ping != null) {
            onFirstPong = onAnswer;
            ping.run();
        }
    }

    public void heardPong() {
        Runnable waiting = onFirstPong;
        onFirstPong = null;
        if (waiting != null) {
            waiting.run();
        }
    }

    public void heard() {
        silentNanos = 0;
    }

    /** A full socket that takes more has a peer that reads, though our ping may be far back in the queue. */
    void wrote() {
        unwrittenNanos = 0;
        if (blocked) {
            blocked = false;
            heard();
        }
    }

    /**
     * Pings if that is due, and says whether the peer is dead.
     *
     * @param listening false while we do not read the peer, which is then not to blame for its silence
     */
    boolean isDeadAfterTick(Network network, boolean listening, boolean writable) {
        long interval = network.limits().pingNanos();
        if (ping == null || interval == 0) {
            return false;
        }
        blocked = !writable;
        silentNanos = listening ? silentNanos + network.tickNanos() : 0;
        unwrittenNanos += network.tickNanos();
        unpingedNanos += network.tickNanos();
        if (onFirstPong == null && silentNanos > network.limits().silenceNanos()) {
            return true;
        }
        if (writable && unpingedNanos >= interval && Math.max(silentNanos, unwrittenNanos) >= interval) {
            unpingedNanos = 0;
            ping.run();
        }
        return false;
    }
}
