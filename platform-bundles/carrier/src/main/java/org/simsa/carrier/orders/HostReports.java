package org.simsa.carrier.orders;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Map;

/** What a student's JVM tells the server. */
public interface HostReports {
    /** The most values in one {@link #save}, or one {@link HostOrders#load}. */
    int MOST_VALUES = 2000;

    /** What a value counts towards {@code class.store} besides its name and its bytes. */
    int VALUE_OVERHEAD = 16;

    /** The time to wake a project that waits for nothing. */
    long NEVER = Long.MAX_VALUE;

    /** As a value counts towards {@code class.store}. */
    static long sizeOf(String name, byte[] value) {
        return VALUE_OVERHEAD + name.getBytes(UTF_8).length + (long) value.length;
    }

    /** What can be wrong with a project. */
    enum Ailment {
        /** Its state is not stored, or not sent. */
        STATE,
        STUCK,
        /** The administrator has killed its module. */
        DISCONNECTED,
        /** It lacks a service that it had, and goes on by itself once that is back. */
        WAITING,
        /** Its module was stopped for a fault, such as {@code System.exit}. */
        ENDED
    }

    record Trouble(Ailment kind, String sentence) {}

    /**
     * @param troubles by project
     * @param busyMillis how long a thread of a module's own has run with no rest
     * @param busyPlace where that thread is
     * @param awaitsEvents whether a module has a timer, work or a connection under way
     */
    record HostStatus(
            long threads,
            long heap,
            Map<String, Trouble> troubles,
            long busyMillis,
            String busyPlace,
            boolean awaitsEvents) {}

    /** Comes once a second, and before the answer to an order that has changed it. */
    void report(HostStatus status);

    /**
     * Returns when these changes to the project's store are in the database, as one transaction. A value's name is its
     * module's, a line feed and its key.
     *
     * @param wakeMillis the time of the first alarm or end of a hold in the project's stored state
     */
    void save(String project, Map<String, byte[]> written, List<String> removed, long wakeMillis);

    /** Code has got around the stand-in for {@code System.exit}, at this place. */
    void exiting(String place);
}
