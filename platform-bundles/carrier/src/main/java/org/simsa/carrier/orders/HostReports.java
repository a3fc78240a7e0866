package org.simsa.carrier.orders;

import java.util.Map;

/** What a student's JVM tells the server. */
public interface HostReports {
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
     */
    record HostStatus(long threads, long heap, Map<String, Trouble> troubles, long busyMillis, String busyPlace) {}

    /** Comes once a second, and before the answer to an order that has changed it. */
    void report(HostStatus status);

    /** Returns when this copy of all the project's values is on disk. */
    void save(String project, byte[] store);

    /** Code has got around the stand-in for {@code System.exit}, at this place. */
    void exiting(String place);
}
