package org.simsa.modules.mq.delivery;

import java.util.ArrayList;
import java.util.List;
import org.simsa.modules.mq.rows.Fetch;
import org.simsa.modules.mq.rows.MqTables;
import org.simsa.modules.mq.rows.StoredMessage;

/** The work of one transaction. Fetches come last, so a message can be delivered by the commit that stores it. */
final class Batch {
    /** This many deletions fit in the space that the store reserves on a full disk. */
    static final int FEW_REMOVALS = 100;

    private static final int MAX_WRITES = 10_000;
    private static final int MAX_BYTES = 4 << 20;

    /** A packet whose sender awaits the outcome. */
    record Sending(MqReceiver sender, long mid, int flags, int copies) {}

    /** A fetch, with what its box was like when it was planned. */
    record Plan(MessageBox box, int upsets, long lastId, Fetch fetch) {}

    final List<StoredMessage> inserts = new ArrayList<>();
    final List<Sending> sendings = new ArrayList<>();
    final List<MqTables.Removal> removals = new ArrayList<>();
    final List<MqTables.Move> moves = new ArrayList<>();
    final List<Plan> plans = new ArrayList<>();
    long bytes;

    boolean hasWrites() {
        return !sendings.isEmpty() || !removals.isEmpty() || !moves.isEmpty();
    }

    /** Whether a smaller transaction could do a part of it on a full disk. */
    boolean canShrink() {
        return !inserts.isEmpty() || removals.size() > FEW_REMOVALS;
    }

    /** Takes a few of its removals into a batch of their own. */
    Batch takeFewRemovals() {
        Batch part = new Batch();
        List<MqTables.Removal> first = removals.subList(0, FEW_REMOVALS);
        part.removals.addAll(first);
        first.clear();
        return part;
    }

    boolean isFull() {
        return bytes >= MAX_BYTES || Math.max(inserts.size(), sendings.size()) + removals.size() >= MAX_WRITES;
    }

    List<Fetch.Result> run(MqTables tables) {
        tables.insert(inserts);
        tables.remove(removals);
        tables.move(moves);
        return plans.stream().map(plan -> plan.fetch().from(tables.sql())).toList();
    }
}
