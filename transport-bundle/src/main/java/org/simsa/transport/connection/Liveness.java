package org.simsa.transport.connection;

import org.jspecify.annotations.Nullable;

/** Pings one connection's peer, if its protocol has a ping, and finds it dead after {@code limit.silence-time}. */
public final class Liveness {
    private @Nullable Runnable ping;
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
        if (silentNanos > network.limits().silenceNanos()) {
            return true;
        }
        if (writable && unpingedNanos >= interval && Math.max(silentNanos, unwrittenNanos) >= interval) {
            unpingedNanos = 0;
            ping.run();
        }
        return false;
    }
}
