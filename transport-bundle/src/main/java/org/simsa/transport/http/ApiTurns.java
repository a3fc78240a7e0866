package org.simsa.transport.http;

import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.simsa.transport.connection.Connection;
import org.simsa.transport.connection.Network;

/**
 * Lets large API requests in, in their order, as far as a third of {@code flow.memory} goes. The others wait unread. A
 * handler needs several times a body's size, and goes on when the peer has gone, so a turn lasts until it answers. For the
 * router thread.
 */
final class ApiTurns {
    /** A request of this size needs no turn. */
    static final int SMALL_BYTES = 64 * 1024;

    static final int PATIENCE_SECONDS = 120;

    /** While others wait, a body must arrive at this rate, after the first seconds. */
    static final int LEAST_BYTES_A_SECOND = 64 * 1024;

    private static final int FIRST_SECONDS = 5;
    private static final Duration LOOK_AGAIN = Duration.ofMillis(10);

    private final Set<Turn> waiting = new LinkedHashSet<>();
    private long grantedBytes;

    /** {@code onGranted} runs later, on the router thread. */
    Turn ask(Network network, long bytes, Runnable onGranted) {
        Turn turn = new Turn(network, bytes, onGranted);
        waiting.add(turn);
        grant();
        return turn;
    }

    private void grant() {
        while (!waiting.isEmpty()) {
            Turn next = waiting.iterator().next();
            if (grantedBytes > 0
                    && grantedBytes + next.bytes > next.network.budget().limit() / 3) {
                return;
            }
            waiting.remove(next);
            grantedBytes += next.bytes;
            next.granted = true;
            next.since = next.network.now();
            next.network.thread().execute(next.onGranted);
        }
    }

    /** One request's place in the line, and then its room. */
    final class Turn {
        private final Network network;
        private final long bytes;
        private final Runnable onGranted;
        private long since;
        private boolean granted;
        private boolean ended;

        private Turn(Network network, long bytes, Runnable onGranted) {
            this.network = network;
            this.bytes = bytes;
            this.onGranted = onGranted;
            this.since = network.now();
        }

        boolean isGranted() {
            return granted;
        }

        boolean hasWaitedTooLong() {
            return !granted && network.hasPassed(since, TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS));
        }

        boolean holdsOthersUp(long bytesReceived) {
            long allowedSeconds = FIRST_SECONDS + bytesReceived / LEAST_BYTES_A_SECOND;
            return granted && !waiting.isEmpty() && network.hasPassed(since, TimeUnit.SECONDS.toNanos(allowedSeconds));
        }

        /** A large answer takes room too, until the peer has read it. One that is slow about it is left to the budget. */
        void endOnceWritten(Connection connection) {
            awaitWritten(connection, network.now());
        }

        private void awaitWritten(Connection connection, long began) {
            if (connection.heldBytes() <= SMALL_BYTES
                    || network.hasPassed(began, TimeUnit.SECONDS.toNanos(FIRST_SECONDS))) {
                end();
            } else {
                network.thread().schedule(LOOK_AGAIN, () -> awaitWritten(connection, began));
            }
        }

        void end() {
            if (!ended) {
                ended = true;
                waiting.remove(this);
                grantedBytes -= granted ? bytes : 0;
                grant();
            }
        }
    }
}
