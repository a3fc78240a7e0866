package org.simsa.transport.connection;

import java.util.LinkedHashSet;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Room for health checks and metrics on a server that is full. What a connection wants is known only once it is read,
 * so each gets a short turn here. A newcomer displaces the oldest, which is why nobody can keep the room taken.
 */
public final class MonitoringReserve {
    private static final int MOST_UNREAD = 32;
    private static final int MOST_SERVED = 8;

    private final Set<Connection> unread = new LinkedHashSet<>();
    private final Set<Connection> served = new LinkedHashSet<>();

    void enter(Connection connection) {
        add(unread, MOST_UNREAD, connection);
    }

    /** It has asked for a monitoring page, and from now on only others that have can displace it. */
    public void serve(Connection connection) {
        if (unread.remove(connection)) {
            add(served, MOST_SERVED, connection);
        }
    }

    private static void add(Set<Connection> places, int most, Connection connection) {
        if (places.size() == most) {
            Connection oldest = places.iterator().next();
            places.remove(oldest);
            oldest.displace();
        }
        places.add(connection);
    }

    void forget(MemoryHolder holder) {
        unread.remove(holder);
        served.remove(holder);
    }

    Stream<Connection> connections() {
        return Stream.concat(unread.stream(), served.stream());
    }
}
