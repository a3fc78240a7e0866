package org.simsa.spi.routing;

/**
 * One room of a module at one moment.
 *
 * @param clients with the held seats, and without the watchers
 * @param size the most clients that it takes
 * @param stuck whether one of its callbacks is past {@code module.callback-time}
 * @param held how many of its seats have no connection
 */
public record RoomStatus(
        String name, int clients, int size, boolean locked, boolean stuck, boolean unlisted, int held, int watchers) {
    /** How many open rooms a client is told of. */
    public static final int MOST_LISTED = 1000;

    public RoomStatus(String name, int clients, int size, boolean locked, boolean stuck) {
        this(name, clients, size, locked, stuck, false, 0, 0);
    }

    /** Whether it is offered to clients. */
    public boolean isOpen() {
        return clients < size && !locked && !stuck && !unlisted;
    }

    /** One word, as the console shows it. */
    public String state() {
        if (stuck) {
            return "stuck";
        }
        return locked ? "locked" : clients >= size ? "full" : unlisted ? "unlisted" : "open";
    }
}
