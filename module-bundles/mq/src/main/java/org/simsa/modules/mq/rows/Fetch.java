package org.simsa.modules.mq.rows;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.simsa.store.Sql;

/**
 * A request for a box's oldest messages that nobody holds.
 *
 * @param apps the applications wanted, or none for a queue
 * @param held the ids after {@code after} to pass over
 */
public record Fetch(String box, Set<Integer> apps, long after, Set<Long> held, int wanted) {
    /** It takes no further message once it has this much. */
    public static final int MAX_BYTES = 1 << 20;

    /** {@code all} says that the box has no more for this request, and {@code damaged} which fail their checksum. */
    public record Result(List<StoredMessage> messages, Set<Long> damaged, boolean all) {}

    private record Head(long id, int size) {}

    /** Looks at the sizes first, so that no more bodies enter the heap than will be sent. */
    public Result from(Sql sql) {
        String where = " FROM mq_messages WHERE box = ?"
                + (apps.isEmpty()
                        ? ""
                        : apps.stream().map(String::valueOf).collect(Collectors.joining(",", " AND app IN (", ")")));
        int limit = wanted + held.size();
        List<Head> heads = sql.query(
                "SELECT id, size" + where + " AND id > ? ORDER BY id LIMIT ?",
                row -> new Head(row.getLong(1), row.getInt(2)),
                box,
                after,
                limit);
        List<StoredMessage> messages = new ArrayList<>();
        Set<Long> damaged = new HashSet<>();
        int next = 0;
        long bytes = 0;
        while (next < heads.size() && messages.size() < wanted && bytes < MAX_BYTES) {
            int first = next;
            while (next < heads.size()
                    && !held.contains(heads.get(next).id())
                    && messages.size() + next - first < wanted
                    && bytes < MAX_BYTES) {
                bytes += heads.get(next++).size();
            }
            if (next == first) {
                next++;
            } else {
                messages.addAll(sql.query(
                        "SELECT id, app, sender, body, checksum" + where + " AND id BETWEEN ? AND ? ORDER BY id",
                        row -> read(row, damaged),
                        box,
                        heads.get(first).id(),
                        heads.get(next - 1).id()));
            }
        }
        return new Result(messages, damaged, next == heads.size() && heads.size() < limit);
    }

    private StoredMessage read(ResultSet row, Set<Long> damaged) throws SQLException {
        // Damage can turn a column into NULL.
        StoredMessage message = new StoredMessage(
                box,
                row.getLong(1),
                row.getInt(2),
                Objects.requireNonNullElse(row.getString(3), ""),
                Objects.requireNonNullElse(row.getBytes(4), new byte[0]));
        // A message that was stored before there were checksums has none.
        Object checksum = row.getObject(5);
        if (checksum != null && !checksum.equals(message.checksum())) {
            damaged.add(message.id());
        }
        return message;
    }
}
