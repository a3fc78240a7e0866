package org.simsa.spi.routing;

/**
 * Where a module has put a client.
 *
 * @param room empty if the module has none
 * @param id the id that a player with a held seat has in the module, whatever its connection's is; otherwise 0
 * @param name the name that goes with that id
 */
public record Seating(String room, int id, String name) {
    public static final Seating NONE = in("");

    /** For a client whose seat is not held. */
    public static Seating in(String room) {
        return new Seating(room, 0, "");
    }

    public boolean isHeld() {
        return id != 0;
    }
}
