package org.simsa.modules.mq.rows;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.simsa.store.Sql;

/** Reads and writes the {@code mq_} tables. */
public record MqTables(Sql sql) {
    /** PostgreSQL takes many rows much faster in one statement than in one each. */
    private static final int ROWS_PER_INSERT = 32;

    private static final String INSERT_ONE = insertOf(1);
    private static final String INSERT_MANY = insertOf(ROWS_PER_INSERT);

    /** With a box's key, the name in {@code mq_state} of the id up to which its rows are purged, but not yet deleted. */
    private static final String PURGED = "purged ";

    /** A message that goes to another box. */
    public record Move(String from, long id, String to) {}

    /** A message that its receiver has acknowledged. */
    public record Removal(String box, long id, int size) {}

    /** What a box holds. */
    public record Load(String box, long depth, long bytes, long lastId) {}

    /** A queue, with its options as on the wire. */
    public record QueueRow(String name, boolean active, String options) {}

    /** All that the module keeps in memory. */
    public record Summary(long lastId, List<Load> boxes, List<QueueRow> queues, Map<String, Long> purged) {}

    public Summary summary() {
        Map<String, Long> purged = new HashMap<>();
        long lastId = 0;
        for (Map.Entry<String, Long> state :
                sql.query("SELECT name, amount FROM mq_state", row -> Map.entry(row.getString(1), row.getLong(2)))) {
            if (state.getKey().startsWith(PURGED)) {
                purged.put(state.getKey().substring(PURGED.length()), state.getValue());
            }
            lastId = Math.max(lastId, state.getValue());
        }
        List<Load> boxes = new ArrayList<>(loads(""));
        boxes.removeIf(load -> purged.containsKey(load.box()));
        purged.forEach((box, upTo) -> boxes.addAll(loads("WHERE box = ? AND id > ?", box, upTo)));
        List<QueueRow> queues = sql.query(
                "SELECT name, active, options FROM mq_queues",
                row -> new QueueRow(row.getString(1), row.getInt(2) == 1, row.getString(3)));
        return new Summary(lastId, boxes, queues, purged);
    }

    private List<Load> loads(String where, Object... values) {
        return sql.query(
                "SELECT box, count(*), sum(size), max(id) FROM mq_messages " + where + " GROUP BY box",
                row -> new Load(row.getString(1), row.getLong(2), row.getLong(3), row.getLong(4)),
                values);
    }

    /** Also records the last id, so that none is ever given to another message. */
    public void insert(List<StoredMessage> messages) {
        if (messages.isEmpty()) {
            return;
        }
        int grouped = messages.size() - messages.size() % ROWS_PER_INSERT;
        sql.updateAll(INSERT_MANY, valuesOf(messages.subList(0, grouped), ROWS_PER_INSERT));
        sql.updateAll(INSERT_ONE, valuesOf(messages.subList(grouped, messages.size()), 1));
        sql.update(
                "INSERT INTO mq_state VALUES ('last-id', ?) ON CONFLICT (name) DO UPDATE SET amount = excluded.amount",
                messages.get(messages.size() - 1).id());
    }

    private static String insertOf(int rows) {
        return "INSERT INTO mq_messages (box, id, app, size, sender, body, checksum) VALUES "
                + String.join(", ", Collections.nCopies(rows, "(?, ?, ?, ?, ?, ?, ?)"));
    }

    private static List<Object[]> valuesOf(List<StoredMessage> messages, int rowsPerStatement) {
        List<Object[]> statements = new ArrayList<>();
        for (int first = 0; first < messages.size(); first += rowsPerStatement) {
            List<Object> values = new ArrayList<>();
            for (StoredMessage m : messages.subList(first, first + rowsPerStatement)) {
                Collections.addAll(
                        values, m.box(), m.id(), m.app(), m.body().length, m.sender(), m.body(), m.checksum());
            }
            statements.add(values.toArray());
        }
        return statements;
    }

    public void move(List<Move> moves) {
        moves.forEach(move -> sql.update(
                "UPDATE mq_messages SET box = ? WHERE box = ? AND id = ?", move.to(), move.from(), move.id()));
    }

    /** Notes that these boxes' messages up to that id are gone, though their rows are still there. */
    public void markPurged(List<String> boxes, long upTo) {
        sql.updateAll(
                "INSERT INTO mq_state VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET amount = excluded.amount",
                boxes.stream().map(box -> new Object[] {PURGED + box, upTo}).toList());
    }

    public void forgetPurged(String box) {
        sql.update("DELETE FROM mq_state WHERE name = ?", PURGED + box);
    }

    /** A box's oldest rows, up to that id. */
    public List<Removal> oldest(String box, long upTo, int most) {
        return sql.query(
                "SELECT id, size FROM mq_messages WHERE box = ? AND id <= ? ORDER BY id LIMIT ?",
                row -> new Removal(box, row.getLong(1), row.getInt(2)),
                box,
                upTo,
                most);
    }

    public void removeUpTo(Removal last) {
        sql.update("DELETE FROM mq_messages WHERE box = ? AND id <= ?", last.box(), last.id());
    }

    /** Acknowledgements mostly come in order, so each run of consecutive ids is one statement. */
    public void remove(List<Removal> removals) {
        List<Object[]> runs = new ArrayList<>();
        for (int first = 0, last = 0; first < removals.size(); first = ++last) {
            while (last + 1 < removals.size()
                    && removals.get(last + 1).id() == removals.get(last).id() + 1
                    && removals.get(last + 1).box().equals(removals.get(first).box())) {
                last++;
            }
            runs.add(new Object[] {
                removals.get(first).box(),
                removals.get(first).id(),
                removals.get(last).id()
            });
        }
        sql.updateAll("DELETE FROM mq_messages WHERE box = ? AND id BETWEEN ? AND ?", runs);
    }

    public void save(QueueRow queue) {
        sql.update(
                "INSERT INTO mq_queues VALUES (?, ?, ?) ON CONFLICT (name) DO UPDATE SET active = excluded.active, options = excluded.options",
                queue.name(),
                queue.active() ? 1 : 0,
                queue.options());
    }

    public void deleteQueue(String name) {
        sql.update("DELETE FROM mq_queues WHERE name = ?", name);
    }

    public List<String> notifyList(String user) {
        return sql.query("SELECT watched FROM mq_notify WHERE watcher = ?", row -> row.getString(1), user);
    }

    public void saveNotifyList(String user, Collection<String> watched) {
        sql.update("DELETE FROM mq_notify WHERE watcher = ?", user);
        sql.updateAll(
                "INSERT INTO mq_notify VALUES (?, ?)",
                watched.stream().map(name -> new Object[] {user, name}).toList());
    }
}
