package org.simsa.runner.student;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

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
        void save(Map<String, byte[]> written, List<String> removed);
    }

    /** The names of removed values are outside the quota, and must not make a save larger than the server takes. */
    private static final int MOST_NAME_BYTES = 128 * 1024;

    /** For each module that runs, the name that its {@code Store} is filed under. Other names are former modules'. */
    private final Map<String, String> inUse = new ConcurrentHashMap<>();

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
        return value == null ? 0 : HostReports.VALUE_OVERHEAD + name.getBytes(UTF_8).length + (long) value.length;
    }

    @Override
    public synchronized CompletionStage<Void> put(String module, String key, byte[] value) {
        String name = nameOf(module, key);
        long growth = sizeOf(name, value) - sizeOf(name, of(module).get(key));
        if (growth > 0 && used + growth > quota.getAsLong() && !makeRoom(growth)) {
            return CompletableFuture.failedStage(new StoreException(
                    "The store is full: a project may store " + quota.getAsLong() + " bytes (class.store)."));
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
                database.save(written, removed);
            }
        } catch (AdminException e) {
            putBack(changes);
            throw new StoreException(String.valueOf(e.getMessage()));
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
