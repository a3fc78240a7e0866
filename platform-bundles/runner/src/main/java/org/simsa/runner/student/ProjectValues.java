package org.simsa.runner.student;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.simsa.api.StoreException;
import org.simsa.carrier.orders.HostReports;
import org.simsa.core.storage.MemoryValues;
import org.simsa.spi.AdminException;
import org.slf4j.LoggerFactory;

/** The store of one pushed project. Its values are all held here, and each batch of changes goes to the server. */
final class ProjectValues extends MemoryValues {
    /** As {@link HostReports#save}. It blocks, and fails with an {@link AdminException}. */
    interface Database {
        void save(Map<String, byte[]> written, List<String> removed, long wakeMillis);
    }

    /** The names of removed values are outside the quota, and must not make a save larger than the server takes. */
    private static final int MOST_NAME_BYTES = 128 * 1024;

    /** For each module that runs, the name that its {@code Store} is filed under. Other names are former modules'. */
    private final Map<String, String> inUse = new ConcurrentHashMap<>();

    /** By module and room, the next alarm or end of a hold in what is stored. */
    private final Map<String, Instant> wakeTimes = new ConcurrentHashMap<>();

    private final LongSupplier quota;
    private final Executor saver;
    private final Database database;
    private long used;

    /** The changes that no save has taken yet, by name. A removal has no value. */
    private Map<String, Optional<byte[]>> unsaved = new LinkedHashMap<>();

    /** Completes when the latest write is saved. Further writes join it until its saving begins. */
    private CompletableFuture<Void> latest = CompletableFuture.allOf();

    private boolean saveDue;

    /** @param stored by names as in {@link HostReports#save} */
    ProjectValues(Map<String, byte[]> stored, LongSupplier quota, Executor saver, Database database) {
        this.quota = quota;
        this.saver = saver;
        this.database = database;
        stored.forEach((name, value) -> {
            String[] parts = name.split("\n", 2);
            super.of(parts[0]).put(parts[1], value);
            used += sizeOf(name, value);
        });
    }

    void use(String module, String filedUnder) {
        inUse.put(module, filedUnder);
    }

    void use(String module) {
        inUse.putIfAbsent(module, module);
    }

    void useOnly(List<String> modules) {
        inUse.keySet().retainAll(modules);
    }

    @Override
    protected NavigableMap<String, byte[]> of(String module) {
        return super.of(inUse.getOrDefault(module, module));
    }

    private String nameOf(String module, String key) {
        return inUse.getOrDefault(module, module) + "\n" + key;
    }

    private static long sizeOf(String name, byte @Nullable [] value) {
        return value == null ? 0 : HostReports.sizeOf(name, value);
    }

    @Override
    public synchronized CompletionStage<Void> put(String module, String key, byte[] value) {
        String name = nameOf(module, key);
        long growth = sizeOf(name, value) - sizeOf(name, of(module).get(key));
        if (!hasRoomFor(growth)) {
            return CompletableFuture.failedStage(full());
        }
        used += growth;
        of(module).put(key, value);
        unsaved.put(name, Optional.of(value));
        return saveSoon();
    }

    @Override
    public synchronized CompletionStage<Void> remove(String module, String key) {
        String name = nameOf(module, key);
        byte[] old = of(module).remove(key);
        if (old != null) {
            used -= sizeOf(name, old);
            unsaved.put(name, Optional.empty());
        }
        return saveSoon();
    }

    private boolean hasRoomFor(long growth) {
        return growth <= 0 || used + growth <= quota.getAsLong() || makeRoom(growth);
    }

    private StoreException full() {
        return new StoreException(
                "The store is full: a project may store " + quota.getAsLong() + " bytes (class.store).");
    }

    /** They get a save of their own, after the earlier writes, and show here only once that has succeeded. */
    @Override
    public CompletionStage<Void> apply(List<Value> writes, List<Value> expected) {
        return CompletableFuture.runAsync(
                () -> {
                    requireRoomFor(writes);
                    save();
                    Map<String, Optional<byte[]>> changes = new LinkedHashMap<>();
                    writes.forEach(value -> changes.put(nameOf(value.module(), value.key()), value.bytes()));
                    send(changes);
                    show(writes);
                },
                saver);
    }

    private synchronized void requireRoomFor(List<Value> writes) {
        if (!hasRoomFor(writes.stream().mapToLong(this::growthBy).sum())) {
            throw full();
        }
    }

    private long growthBy(Value value) {
        String name = nameOf(value.module(), value.key());
        return sizeOf(name, value.bytes().orElse(null))
                - sizeOf(name, of(value.module()).get(value.key()));
    }

    /** A write that has come meanwhile is the later one, here as in the database. */
    private synchronized void show(List<Value> saved) {
        for (Value value : saved) {
            if (!unsaved.containsKey(nameOf(value.module(), value.key()))) {
                used += growthBy(value);
                of(value.module())
                        .compute(value.key(), (key, old) -> value.bytes().orElse(null));
            }
        }
    }

    @Override
    public void wakeAt(String module, String room, Optional<Instant> time) {
        wakeTimes.compute(module + "\n" + room, (key, old) -> time.orElse(null));
    }

    /** What was kept for the module's former names stays in case of a return to one, but only until its room is needed. */
    private boolean makeRoom(long growth) {
        List<String> former = all().keySet().stream()
                .filter(space -> !inUse.containsValue(space) && !super.of(space).isEmpty())
                .filter(space -> !(space.endsWith(KEPT_SUFFIX) && inUse.containsKey(space.replace(KEPT_SUFFIX, ""))))
                .toList();
        long freed = former.stream()
                .flatMapToLong(space -> super.of(space).entrySet().stream()
                        .mapToLong(value -> sizeOf(space + "\n" + value.getKey(), value.getValue())))
                .sum();
        if (used - freed + growth > quota.getAsLong()) {
            return false;
        }
        for (String space : former) {
            super.of(space).keySet().forEach(key -> unsaved.put(space + "\n" + key, Optional.empty()));
            all().remove(space);
            LoggerFactory.getLogger("org.simsa.module")
                    .warn(
                            "The store was full, so what it held for the former module {} is dropped.",
                            space.replace(KEPT_SUFFIX, ""));
        }
        used -= freed;
        return true;
    }

    private CompletionStage<Void> saveSoon() {
        if (!saveDue && !unsaved.isEmpty()) {
            saveDue = true;
            latest = CompletableFuture.runAsync(this::save, saver);
        }
        return latest.minimalCompletionStage();
    }

    private void save() {
        Map<String, Optional<byte[]>> changes = takeUnsaved();
        try {
            send(changes);
        } catch (StoreException e) {
            putBack(changes);
            throw e;
        }
    }

    private void send(Map<String, Optional<byte[]>> changes) {
        long wakeMillis = wakeTimes.values().stream()
                .mapToLong(Instant::toEpochMilli)
                .min()
                .orElse(HostReports.NEVER);
        for (Iterator<String> names = changes.keySet().iterator(); names.hasNext(); ) {
            Map<String, byte[]> written = new LinkedHashMap<>();
            List<String> removed = new ArrayList<>();
            int nameBytes = 0;
            while (names.hasNext()
                    && written.size() + removed.size() < HostReports.MOST_VALUES
                    && nameBytes < MOST_NAME_BYTES) {
                String name = names.next();
                nameBytes += name.getBytes(UTF_8).length;
                requireNonNull(changes.get(name))
                        .ifPresentOrElse(value -> written.put(name, value), () -> removed.add(name));
            }
            try {
                database.save(written, removed, wakeMillis);
            } catch (AdminException e) {
                throw new StoreException(String.valueOf(e.getMessage()));
            }
        }
    }

    private synchronized Map<String, Optional<byte[]>> takeUnsaved() {
        Map<String, Optional<byte[]>> taken = unsaved;
        unsaved = new LinkedHashMap<>();
        saveDue = false;
        return taken;
    }

    /** The module reads these values as written, so the database must get them with the next save. */
    private synchronized void putBack(Map<String, Optional<byte[]>> failed) {
        failed.putAll(unsaved);
        unsaved = failed;
    }

    /** Completes with whether the server has stored all writes so far. It tries again those that have failed. */
    synchronized CompletableFuture<Boolean> settled() {
        return saveSoon().toCompletableFuture().handle((done, failure) -> failure == null);
    }
}
