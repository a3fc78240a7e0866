package org.simsa.spi.routing;

import java.util.Map;

/** The MIDs that modules have had on this server, also in its earlier runs. Callable from any thread; never blocks. */
public interface MidHistory {
    /** Each module's usual MID, by its folded name. */
    Map<String, Integer> usualMids();

    /** The highest MID so far. */
    int lastMid();

    /** Notes that the MID is taken for good, and makes it the name's usual one if {@code usual}. */
    void record(String foldedName, int mid, boolean usual);
}
