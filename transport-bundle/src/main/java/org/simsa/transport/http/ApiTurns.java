package org.simsa.transport.http;

import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.simsa.transport.connection.Connection;
import org.simsa.transport.connection.Network;

/**
 * Lets API requests in, in their order, as far as a share of {@code flow.memory} goes. The others wait unread. A handler
 * needs several times a body's size, and goes on when the peer has gone, so a turn lasts until it answers. For the router
 * thread.
 */
final class ApiTurns {
    /** A request of this size needs no turn, since it takes little more than its connection does. */
    static final int FREE_BYTES = 4 * 1024;

    private static final int SMALL_BYTES = 64 * 1024;

    static final int PATIENCE_SECONDS = 120;

    /** While others wait, a body must arrive at this rate, after the first seconds. */
    static final int LEAST_BYTES_A_SECOND = 64 * 1024;

    private static final int FIRST_SECONDS = 5;
    private static final Duration LOOK_AGAIN = Duration.ofMillis(10);

    /** Small requests have a line of their own, so that they need not wait for large ones. */
    private final Line small = new Line(8);

    private final Line large = new Line(3);

    /** {@code onGranted} runs later, on the router thread. */
    Turn ask(Network network, long bytes, Runnable onGranted) {
        Line line = bytes > SMALL_BYTES ? large : small;
        Turn turn = new Turn(network, line, bytes, onGranted);
        line.waiting.add(turn);
        line.grant();
        return turn;
    }

    /** Requests that share one part of the memory. One of them always has room. */
    private static final class Line {
        private final Set<Turn> waiting = new LinkedHashSet<>();
        private final int divisor;
        private long grantedBytes;

        Line(int divisor) {
            this.divisor = divisor;
        }

        void grant() {
            while (!waiting.isEmpty()) {
                Turn next = waiting.iterator().next();
                if (grantedBytes > 0
                        && grantedBytes + next.bytes > next.network.budget().limit() / divisor) {
                    return;
                }
                waiting.remove(next);
                grantedBytes += next.bytes;
                next.granted = true;
                next.since = next.network.now();
                next.network.thread().execute(next.onGranted);
            }
        }
    }

    /** One request's place in the line, and then its room. */
    static final class Turn {
        private final Network network;
        private final Line line;
        private final long bytes;
        private final Runnable onGranted;
        private long since;
        private boolean granted;
        private boolean ended;

        private Turn(Network network, Line line, long bytes, Runnable onGranted) {
            this.line = line;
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
            return granted
                    && !line.waiting.isEmpty()
                    && network.hasPassed(since, TimeUnit.SECONDS.toNanos(allowedSeconds));
        }

        /** The server is not reading the body, so this time does not count against its sender. */
        void excuseDelay() {
            if (granted) {
                since = network.now();
            }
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
                line.waiting.remove(this);
                line.grantedBytes -= granted ? bytes : 0;
                line.grant();
            }
        }
    }
}
