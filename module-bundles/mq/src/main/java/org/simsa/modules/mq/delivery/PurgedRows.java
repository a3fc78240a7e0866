package org.simsa.modules.mq.delivery;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.simsa.modules.mq.rows.MqTables;
import org.simsa.modules.mq.wire.MqRejection;

/**
 * The rows of purged messages. A purge only stores, for each box, the id up to which its messages are gone. The rows are
 * then deleted in short transactions, between those that serve the clients.
 */
public final class PurgedRows {
    private static final int MOST_ROWS = 2000;
    private static final int MOST_BYTES = 4 << 20;
    private static final int MOST_BOXES = 100;

    private final Map<String, Long> upTo = new LinkedHashMap<>();
    private final MqTransactions transactions;
    private boolean resting;
    private boolean shortOfRoom;

    PurgedRows(MqTransactions transactions) {
        this.transactions = transactions;
    }

    void loaded(Map<String, Long> stored) {
        upTo.clear();
        upTo.putAll(stored);
    }

    /** The id up to which the box's rows must be passed over. */
    public long upTo(String box) {
        return upTo.getOrDefault(box, 0L);
    }

    /** Whether rows remain in a box with this key, or with further words added to it. */
    public boolean remainUnder(String key) {
        return upTo.keySet().stream().anyMatch(box -> box.equals(key) || box.startsWith(key + " "));
    }

    int boxes() {
        return upTo.size();
    }

    /** Blocks until the purge and the other work are durable. On a full disk, it first deletes rows to make room. */
    void add(List<String> boxes, long lastId, Consumer<MqTables> otherWork) {
        Function<MqTables, Boolean> purge = tables -> {
            tables.markPurged(boxes, lastId);
            otherWork.accept(tables);
            return true;
        };
        try {
            transactions.now(purge, true);
        } catch (MqRejection refused) {
            transactions.requireReady();
            // These fit in the space that the store reserves, unless very many boxes are purged at once.
            for (String box : boxes) {
                transactions.now(tables -> removeFew(tables, box, lastId), false);
            }
            transactions.now(purge, false);
        }
        boxes.forEach(box -> upTo.put(box, lastId));
    }

    private static boolean removeFew(MqTables tables, String box, long lastId) {
        List<MqTables.Removal> rows = tables.oldest(box, lastId, Batch.FEW_REMOVALS);
        if (!rows.isEmpty()) {
            tables.removeUpTo(rows.get(rows.size() - 1));
        }
        return true;
    }

    /** Starts a transaction if there are rows and it is their turn. None may be under way. */
    boolean deleteSome() {
        if (resting || upTo.isEmpty()) {
            return false;
        }
        resting = true;
        List<Map.Entry<String, Long>> boxes = upTo.entrySet().stream()
                .limit(shortOfRoom ? 1 : MOST_BOXES)
                .map(box -> Map.entry(box.getKey(), box.getValue()))
                .toList();
        int mostRows = shortOfRoom ? Batch.FEW_REMOVALS : MOST_ROWS;
        transactions.start(
                tables -> delete(tables, boxes, mostRows),
                !shortOfRoom,
                emptied -> {
                    emptied.forEach(upTo::remove);
                    rest(false);
                },
                reason -> rest(true));
        return true;
    }

    /** Gives the clients' work the next turn, and lets a swap begin. */
    private void rest(boolean failed) {
        shortOfRoom = failed;
        transactions.later(() -> resting = false);
    }

    /** Returns the boxes that have no purged row left. */
    private static List<String> delete(MqTables tables, List<Map.Entry<String, Long>> boxes, int mostRows) {
        List<String> emptied = new ArrayList<>();
        int rowsLeft = mostRows;
        long bytes = 0;
        for (Map.Entry<String, Long> box : boxes) {
            List<MqTables.Removal> rows = tables.oldest(box.getKey(), box.getValue(), rowsLeft);
            int count = 0;
            while (count < rows.size() && bytes < MOST_BYTES) {
                bytes += rows.get(count++).size();
            }
            if (count > 0) {
                tables.removeUpTo(rows.get(count - 1));
            }
            rowsLeft -= count;
            if (rowsLeft == 0 || count < rows.size()) {
                break;
            }
            tables.forgetPurged(box.getKey());
            emptied.add(box.getKey());
        }
        return emptied;
    }
}
