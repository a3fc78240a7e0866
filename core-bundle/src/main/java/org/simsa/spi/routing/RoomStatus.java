package org.simsa.spi.routing;

/**
 * One room of a module at one moment.
 *
 * @param size the most clients that it takes
 * @param stuck whether one of its callbacks is past {@code module.callback-time}
 */
public record RoomStatus(String name, int clients, int size, boolean locked, boolean stuck) {
    /** How many open rooms a client is told of. */
    public static final int MOST_LISTED = 1000;

    public boolean isOpen() {
        return clients < size && !locked && !stuck;
    }

    /** One word, as the console shows it. */
    public String state() {
        if (stuck) {
            return "stuck";
        }
        return locked ? "locked" : isOpen() ? "open" : "full";
    }
}
