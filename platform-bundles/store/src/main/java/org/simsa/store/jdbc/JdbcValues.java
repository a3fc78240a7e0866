package org.simsa.store.jdbc;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;
import org.simsa.api.StoreException;
import org.simsa.spi.Printable;
import org.simsa.spi.routing.KeyValues;
import org.simsa.store.Sql;
import org.simsa.store.Sql.RowReader;

/** The modules' keys and values. Nothing is cached; only writes that are still on their way are held in memory. */
public final class JdbcValues implements KeyValues {
    private static final String GET = "SELECT content, checksum FROM module_values WHERE module = ? AND name = ?";
    private static final String KEYS =
            "SELECT name FROM module_values WHERE module = ? AND name >= ? AND name < ? ORDER BY name LIMIT ?";
    private static final String REMOVE = "DELETE FROM module_values WHERE module = ? AND name = ?";
    private static final String PUT = "INSERT INTO module_values (module, name, content, checksum) VALUES (?, ?, ?, ?)"
            + " ON CONFLICT (module, name) DO UPDATE SET content = excluded.content, checksum = excluded.checksum";

    // Each changes one row if that is as expected, and keeps other transactions from it.
    private static final String EXPECT =
            "UPDATE module_values SET content = content WHERE module = ? AND name = ? AND content = ?";
    private static final String EXPECT_NONE =
            "INSERT INTO module_values (module, name, content) VALUES (?, ?, ?) ON CONFLICT (module, name) DO NOTHING";

    /** A value that was stored before there were checksums has none. */
    private record Row(byte[] content, @Nullable Object checksum) {}

    private record Key(String module, String key) {}

    /** A write that is not yet committed. A removal has no value. */
    private record Change(Optional<byte[]> value, WriteJob<Integer> job) {}

    /** One module's writes. Their callbacks run on a thread for that module, so a slow one delays no other module. */
    private record Writes(Map<String, Change> unwritten, Executor callbacks) {}

    private final Map<String, Writes> modules = new ConcurrentHashMap<>();
    private final JdbcDatabase database;

    public JdbcValues(JdbcDatabase database) {
        this.database = database;
    }

    @Override
    public Optional<byte[]> get(String module, String key) {
        database.awaitOwnership(ownerOf(module));
        Change change = writesOf(module).unwritten().get(key);
        if (change != null) {
            return change.value().map(byte[]::clone);
        }
        byte[] name = key.getBytes(UTF_8);
        RowReader<Row> reader =
                row -> new Row(Objects.requireNonNullElse(row.getBytes(1), new byte[0]), row.getObject(2));
        List<Row> rows = database.read(sql -> sql.query(GET, reader, module, name));
        if (rows.isEmpty()) {
            return Optional.empty();
        }
        Row row = rows.get(0);
        if (row.checksum() != null && !row.checksum().equals(checksumOf(name, row.content()))) {
            String sentence = "The value " + Printable.of(key) + " of the module " + Printable.of(module)
                    + " is damaged: it fails its checksum. Write it again, remove it, or restore a backup.";
            database.health.foundDamage(new Key(module, key), sentence);
            throw new StoreException(sentence);
        }
        return Optional.of(row.content());
    }

    private static int checksumOf(byte[] name, byte[] content) {
        CRC32C sum = new CRC32C();
        sum.update(name);
        sum.update(content);
        return (int) sum.getValue();
    }

    @Override
    public CompletionStage<Void> put(String module, String key, byte[] value) {
        byte[] name = key.getBytes(UTF_8);
        int checksum = checksumOf(name, value);
        WriteJob<Integer> job = new WriteJob<>(
                ownerOf(module), name.length + value.length, sql -> sql.update(PUT, module, name, value, checksum));
        return write(module, key, new Change(Optional.of(value), job));
    }

    @Override
    public CompletionStage<Void> remove(String module, String key) {
        byte[] name = key.getBytes(UTF_8);
        WriteJob<Integer> job = new WriteJob<>(ownerOf(module), name.length, sql -> sql.update(REMOVE, module, name));
        return write(module, key, new Change(Optional.empty(), job));
    }

    @Override
    public CompletionStage<Void> apply(List<Value> writes, List<Value> expected) {
        String owner = ownerOf(writes.get(0).module());
        int bytes = writes.stream()
                .mapToInt(value -> value.bytes().map(content -> content.length).orElse(0))
                .sum();
        WriteJob<Boolean> job = new WriteJob<>(owner, bytes, sql -> {
            expected.forEach(value -> expect(sql, value));
            writes.forEach(value -> write(sql, value));
            return true;
        });
        database.submit(job);
        // Not on the thread for the module's own callbacks, one of which may be waiting for the room that waits for
        // this.
        return job.done
                .whenCompleteAsync(
                        (done, failure) -> {}, writesOf(owner + KEPT_SUFFIX).callbacks())
                .thenRun(() ->
                        writes.forEach(value -> database.health.damageGone(new Key(value.module(), value.key()))));
    }

    private static void expect(Sql sql, Value value) {
        String statement = value.bytes().isPresent() ? EXPECT : EXPECT_NONE;
        if (sql.update(
                        statement,
                        value.module(),
                        value.key().getBytes(UTF_8),
                        value.bytes().orElse(new byte[0]))
                == 0) {
            throw new Conflict();
        }
    }

    private static void write(Sql sql, Value value) {
        byte[] name = value.key().getBytes(UTF_8);
        value.bytes()
                .ifPresentOrElse(
                        content -> sql.update(PUT, value.module(), name, content, checksumOf(name, content)),
                        () -> sql.update(REMOVE, value.module(), name));
    }

    /** A module's kept fields are fenced as its own values are. */
    private static String ownerOf(String module) {
        return module.replace(KEPT_SUFFIX, "");
    }

    private CompletionStage<Void> write(String module, String key, Change change) {
        Writes writes = writesOf(module);
        CompletionStage<Void> done = change.job()
                .done
                .whenComplete((rows, failure) -> {
                    writes.unwritten().remove(key, change);
                    if (failure == null) {
                        database.health.damageGone(new Key(module, key));
                    }
                })
                .whenCompleteAsync((rows, failure) -> {}, writes.callbacks())
                .thenAccept(rows -> {});
        // Reads and the database must agree on which of two threads' writes came last.
        synchronized (writes) {
            writes.unwritten().put(key, change);
            database.submit(change.job());
        }
        return done;
    }

    @Override
    public List<String> keys(String module, String prefix, String after, int limit) {
        database.awaitOwnership(ownerOf(module));
        for (Change change : List.copyOf(writesOf(module).unwritten().values())) {
            change.job().done.exceptionally(failure -> 0).join();
        }
        byte[] first = prefix.getBytes(UTF_8);
        // No UTF-8 holds this byte, so it ends the range of keys with the prefix.
        byte[] end = Arrays.copyOf(first, first.length + 1);
        end[first.length] = (byte) 0xff;
        byte[] next = (after + "\0").getBytes(UTF_8);
        byte[] start = Arrays.compareUnsigned(first, next) > 0 ? first : next;
        return database.read(
                sql -> sql.query(KEYS, row -> new String(row.getBytes(1), UTF_8), module, start, end, limit));
    }

    private Writes writesOf(String module) {
        return modules.computeIfAbsent(
                module, name -> new Writes(new ConcurrentHashMap<>(), StoreThreads.pool("store-results-" + name, 1)));
    }
}
