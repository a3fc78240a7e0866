package org.simsa.bench.faults;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.SplittableRandom;

/**
 * One fault of a node, perhaps in the middle of a drain or with a database restart. Nodes are given by their distance
 * from the one that runs the module, so that a seed means the same whichever node that is.
 *
 * @param victim 0 for the module's node
 * @param other the second node of a partial or one-way cut
 * @param millis how long the fault lasts at least
 * @param outlasts whether it then goes on until a majority serves
 * @param drainLead how long before the fault the module's node is told to drain, or -1
 * @param databaseAt how long after the fault the database crashes and restarts, or -1
 * @param resets whether a cut ends by breaking the victim's connections, so that what they held is lost
 */
record FaultSchedule(
        Kind kind, int victim, int other, int millis, boolean outlasts, int drainLead, int databaseAt, boolean resets) {
    enum Kind {
        NONE,
        CUT,
        CUT_WITH_DATABASE,
        PARTIAL_CUT,
        ONE_WAY_CUT,
        PAUSE,
        KILL
    }

    static FaultSchedule of(long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        Kind kind = Kind.values()[random.nextInt(Kind.values().length)];
        int victim = random.nextBoolean() ? 0 : random.nextInt(1, FaultyCluster.SIZE);
        int other = (victim + random.nextInt(1, FaultyCluster.SIZE)) % FaultyCluster.SIZE;
        // Around the failure time of 5 s, so that some faults end just as they are being noticed.
        int millis = kind == Kind.NONE ? 0 : kind == Kind.KILL ? random.nextInt(2000) : random.nextInt(2000, 7500);
        boolean outlasts = random.nextInt(3) > 0;
        boolean drains = random.nextInt(kind == Kind.NONE ? 2 : 5) == 0;
        boolean restarts = random.nextInt(5) == 0 || (kind == Kind.NONE && !drains);
        return new FaultSchedule(
                kind,
                victim,
                other,
                millis,
                outlasts,
                drains ? random.nextInt(1200) : -1,
                restarts ? random.nextInt(millis + 1) : -1,
                kind != Kind.NONE && kind != Kind.PAUSE && kind != Kind.KILL && random.nextBoolean());
    }

    boolean isPartial() {
        return kind == Kind.PARTIAL_CUT || kind == Kind.ONE_WAY_CUT;
    }

    /** Whether all that happens is that a node which does not run the module goes away. */
    boolean onlyLosesAStandby() {
        return victim != 0
                && drainLead < 0
                && Set.of(Kind.CUT, Kind.CUT_WITH_DATABASE, Kind.PAUSE, Kind.KILL)
                        .contains(kind);
    }

    @Override
    public String toString() {
        List<String> parts = new ArrayList<>();
        if (drainLead >= 0) {
            parts.add("drain");
        }
        if (kind != Kind.NONE) {
            parts.add(kind.name().toLowerCase(Locale.ROOT).replace('_', ' ') + " of " + role(victim)
                    + (isPartial() ? " from " + role(other) : "") + " for "
                    + millis + " ms" + (outlasts ? " or more" : ""));
        }
        if (resets) {
            parts.add("reset");
        }
        if (databaseAt >= 0) {
            parts.add("database restart");
        }
        return String.join(", ", parts);
    }

    private static String role(int node) {
        return node == 0 ? "the host" : "standby " + node;
    }
}
