package org.simsa.classroom.data;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.simsa.api.StoreException;
import org.simsa.carrier.orders.HostReports;
import org.simsa.spi.Printable;
import org.simsa.store.Sql;

/**
 * The values and kept fields of one project, by names as in {@link HostReports#save}. Its student's JVM holds them all
 * while it runs, and is not trusted to keep to its quota. Every method blocks, and fails with a {@link StoreException}.
 */
public final class ProjectStore {
    private static final String WHERE = " FROM simsa_project_values WHERE class_id = ? AND student = ? AND project = ?";

    /** The server's own value among the project's. No module's name holds an angle bracket. */
    private static final String WAKE_TIME = "<server>\nwake";

    /** A value whose checksum was cleared by hand has none. */
    private record Row(byte[] name, @Nullable Object checksum, byte[] content) {}

    private final ProjectRows rows;
    private long sizeAtLoad;

    /** At least the size. Adding it up for each save would take as long as the store is large. */
    private long sizeBound;

    private boolean closed;

    /** Null until it has been read. */
    private volatile @Nullable Long wakeMillis;

    ProjectStore(ProjectRows rows) {
        this.rows = rows;
    }

    /** Hands over all values, some at a time. */
    public synchronized void load(Consumer<Map<String, byte[]>> receiver) {
        sizeAtLoad = 0;
        for (List<Row> page = pageAfter(new byte[0]); !page.isEmpty(); ) {
            Map<String, byte[]> values = new HashMap<>();
            for (Row row : page) {
                String name = new String(row.name(), UTF_8);
                if (row.checksum() != null
                        && !row.checksum().equals(ClassDatabase.checksumOf(row.name(), row.content()))) {
                    throw new StoreException(
                            "The project's store is damaged: the value " + Printable.of(name.replace('\n', ' '))
                                    + " fails its checksum. Restore a backup, or delete the project and push it again.");
                }
                values.put(name, row.content());
            }
            values.remove(WAKE_TIME);
            sizeAtLoad += sizeOf(values);
            receiver.accept(values);
            page = page.size() < HostReports.MOST_VALUES
                    ? List.of()
                    : pageAfter(page.get(page.size() - 1).name());
        }
        sizeBound = sizeAtLoad;
    }

    private List<Row> pageAfter(byte[] name) {
        return rows.database()
                .read(sql -> sql.query(
                        "SELECT name, checksum, content" + WHERE + " AND name > ? ORDER BY name LIMIT "
                                + HostReports.MOST_VALUES,
                        row -> new Row(row.getBytes(1), row.getObject(2), ClassDatabase.bytes(row, 3)),
                        rows.with((Object) name)));
    }

    /** As it counts towards {@code class.store}. */
    public static long sizeOf(Map<String, byte[]> values) {
        return values.entrySet().stream()
                .mapToLong(value -> HostReports.sizeOf(value.getKey(), value.getValue()))
                .sum();
    }

    /** The time of the first alarm or end of a hold in the stored state, or {@link HostReports#NEVER}. It blocks only once. */
    public long wakeMillis() {
        Long known = wakeMillis;
        return known != null ? known : readWakeMillis();
    }

    private synchronized long readWakeMillis() {
        if (wakeMillis == null) {
            wakeMillis = rows
                    .database()
                    .read(sql -> sql.query(
                            "SELECT content" + WHERE + " AND name = ?",
                            row -> ClassDatabase.bytes(row, 1),
                            rows.with((Object) WAKE_TIME.getBytes(UTF_8))))
                    .stream()
                    .filter(bytes -> bytes.length == Long.BYTES)
                    .map(bytes -> ByteBuffer.wrap(bytes).getLong())
                    .findFirst()
                    .orElse(HostReports.NEVER);
        }
        return requireNonNull(wakeMillis);
    }

    /**
     * One transaction.
     *
     * @return false, having changed nothing, if the store is far beyond the quota
     */
    public synchronized boolean save(Map<String, byte[]> written, List<String> removed, long wakeAt, long quota) {
        // An honest JVM stays within twice the quota, even between the parts of one large batch.
        long most = 2 * Math.max(quota, sizeAtLoad);
        if (sizeBound > most + quota) {
            long size = rows.database()
                    .read(sql -> sql.query(
                                    "SELECT sum(" + HostReports.VALUE_OVERHEAD + " + length(name) + length(content))"
                                            + WHERE,
                                    row -> row.getLong(1),
                                    rows.with())
                            .get(0));
            if (size > most) {
                return false;
            }
            sizeBound = size;
        }
        sizeBound += sizeOf(written);
        if (!closed) {
            boolean moves = wakeAt != wakeMillis();
            rows.database().write(sql -> {
                write(sql, rows, written, removed);
                if (moves && wakeAt == HostReports.NEVER) {
                    write(sql, rows, Map.of(), List.of(WAKE_TIME));
                } else if (moves) {
                    write(
                            sql,
                            rows,
                            Map.of(
                                    WAKE_TIME,
                                    ByteBuffer.allocate(Long.BYTES)
                                            .putLong(wakeAt)
                                            .array()),
                            List.of());
                }
            });
            wakeMillis = wakeAt;
        }
        return true;
    }

    static void write(Sql sql, ProjectRows rows, Map<String, byte[]> written, List<String> removed) {
        sql.updateAll(
                "DELETE" + WHERE + " AND name = ?",
                removed.stream()
                        .map(name -> rows.with((Object) name.getBytes(UTF_8)))
                        .toList());
        List<Object[]> values = new ArrayList<>();
        written.forEach((name, content) -> {
            byte[] bytes = name.getBytes(UTF_8);
            values.add(rows.with(bytes, ClassDatabase.checksumOf(bytes, content), content));
        });
        sql.updateAll(
                "INSERT INTO simsa_project_values VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT (class_id, student, project, name)"
                        + " DO UPDATE SET checksum = excluded.checksum, content = excluded.content",
                values);
    }

    boolean hasValuesOf(String module) {
        // The byte after a line feed ends the range of this module's names.
        Object[] range = rows.with((module + "\n").getBytes(UTF_8), (module + "\u000b").getBytes(UTF_8));
        return !rows.database()
                .read(sql -> sql.query("SELECT 1" + WHERE + " AND name >= ? AND name < ? LIMIT 1", row -> true, range))
                .isEmpty();
    }

    /** Runs the project's deletion, after which a save that comes late writes nothing. */
    synchronized void whileClosing(Runnable deletion) {
        deletion.run();
        closed = true;
    }
}
