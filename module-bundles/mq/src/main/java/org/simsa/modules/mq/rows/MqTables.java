package org.simsa.modules.mq.rows;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import org.simsa.store.Sql;

/** Reads and writes the {@code mq_} tables. */
public record MqTables(Sql sql) {
    /** PostgreSQL takes many rows much faster in one statement than in one each. */
    private static final int ROWS_PER_INSERT = 32;

    private static final String INSERT_ONE = insertOf(1);
    private static final String INSERT_MANY = insertOf(ROWS_PER_INSERT);

    /** A message that goes to another box. */
    public record Move(String from, long id, String to) {}

    /** A message that its receiver has acknowledged. */
    public record Removal(String box, long id, int size) {}

    /** What a box holds. */
    public record Load(String box, long depth, long bytes, long lastId) {}

    /** A queue, with its options as on the wire. */
    public record QueueRow(String name, boolean active, String options) {}

    /** All that the module keeps in memory. */
    public record Summary(long lastId, List<Load> boxes, List<QueueRow> queues) {}

    public Summary summary() {
        List<Long> lastId = sql.query("SELECT amount FROM mq_state WHERE name = 'last-id'", row -> row.getLong(1));
        return new Summary(
                lastId.isEmpty() ? 0 : lastId.get(0),
                sql.query(
                        "SELECT box, count(*), sum(size), max(id) FROM mq_messages GROUP BY box",
                        row -> new Load(row.getString(1), row.getLong(2), row.getLong(3), row.getLong(4))),
                sql.query(
                        "SELECT name, active, options FROM mq_queues",
                        row -> new QueueRow(row.getString(1), row.getInt(2) == 1, row.getString(3))));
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

    /** Returns how many there were. */
    public int removeOldest(String box, int most) {
        return sql.update(
                "DELETE FROM mq_messages WHERE box = ? AND id IN (SELECT id FROM mq_messages WHERE box = ? ORDER BY id LIMIT ?)",
                box,
                box,
                most);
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

    public void empty(List<String> boxes) {
        boxes.forEach(box -> sql.update("DELETE FROM mq_messages WHERE box = ?", box));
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
