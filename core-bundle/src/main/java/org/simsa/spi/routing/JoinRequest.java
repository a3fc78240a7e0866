package org.simsa.spi.routing;

/**
 * What a client asks for as it connects, besides a room.
 *
 * @param options JSON for the module's {@code @Admit} method; empty if there is none
 * @param seat the id of a held seat, if the client wants that one or none; otherwise 0
 */
public record JoinRequest(String options, boolean watches, int seat) {
    public static final JoinRequest PLAIN = new JoinRequest("", false, 0);

    /** In UTF-8. */
    public static final int MOST_OPTION_BYTES = 4096;

    public boolean onlyReturns() {
        return seat != 0;
    }

    /** At most what its options take of the heap. */
    public int heldBytes() {
        return Character.BYTES * options.length();
    }

    /** The options may hold a password. */
    @Override
    public String toString() {
        return watches ? "a request to watch" : "a request to play";
    }
}
