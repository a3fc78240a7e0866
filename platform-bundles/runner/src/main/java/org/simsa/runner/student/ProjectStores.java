package org.simsa.runner.student;

import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.simsa.api.StoreException;
import org.simsa.carrier.orders.HostOrders;
import org.simsa.spi.Names;
import org.simsa.spi.guard.Daemons;
import org.simsa.spi.routing.KeyValues;

/** Gives each module of a student the store of its project. Callable from any thread. */
final class ProjectStores implements KeyValues {
    private final Map<String, ProjectValues> byProject = new ConcurrentHashMap<>();

    /** By folded name. */
    private final Map<String, ProjectValues> byModule = new ConcurrentHashMap<>();

    /** What has been loaded for the projects that are about to be opened. */
    private final Map<String, Map<String, byte[]>> arriving = new ConcurrentHashMap<>();

    /** One save at a time, which is all that the server has room for. */
    private final ThreadPoolExecutor saver = new ThreadPoolExecutor(
            0, 1, 10, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), Daemons.named("store", ProjectStores.class));

    private volatile long quota;

    void setQuota(long bytes) {
        quota = bytes;
    }

    boolean needsValues(String project) {
        arriving.remove(project);
        return !byProject.containsKey(project);
    }

    void load(String project, Map<String, byte[]> values) {
        arriving.computeIfAbsent(project, first -> new HashMap<>()).putAll(values);
    }

    /** The server has seen to it that no other project declares the module. */
    void open(String project, HostOrders.StoreNames names, ProjectValues.Database database) {
        ProjectValues values = byProject.computeIfAbsent(
                project,
                first -> new ProjectValues(
                        Objects.requireNonNullElse(arriving.remove(project), Map.of()), () -> quota, saver, database));
        values.use(Names.fold(names.module()), names.filedUnder());
        values.use(Names.fold(names.served()));
        byModule.put(Names.fold(names.module()), values);
    }

    /** The project has started with these modules, so what it stored for any other name can give way. */
    void started(String project, Collection<String> modules) {
        Optional.ofNullable(byProject.get(project))
                .ifPresent(values ->
                        values.useOnly(modules.stream().map(Names::fold).toList()));
    }

    /** Tries again to save what the server could not. */
    void retrySaves() {
        byProject.values().forEach(ProjectValues::settled);
    }

    /** For a module that the project's bundle registers itself. */
    void claim(String project, String module) {
        Optional.ofNullable(byProject.get(project)).ifPresent(values -> {
            values.use(Names.fold(module));
            byModule.putIfAbsent(Names.fold(module), values);
        });
    }

    /** Completes with whether the server has stored all the project's writes. */
    CompletableFuture<Boolean> close(String project) {
        ProjectValues values = byProject.remove(project);
        byModule.values().removeIf(each -> each.equals(values));
        return values == null ? CompletableFuture.completedFuture(true) : values.settled();
    }

    List<String> projects() {
        return List.copyOf(byProject.keySet());
    }

    private KeyValues of(String namespace) {
        KeyValues values = byModule.get(namespace.replace(KEPT_SUFFIX, ""));
        if (values == null) {
            throw new StoreException("The project has been stopped.");
        }
        return values;
    }

    @Override
    public Optional<byte[]> get(String module, String key) {
        return of(module).get(module, key);
    }

    @Override
    public CompletionStage<Void> put(String module, String key, byte[] value) {
        return CompletableFuture.allOf().thenCompose(now -> of(module).put(module, key, value));
    }

    @Override
    public CompletionStage<Void> remove(String module, String key) {
        return CompletableFuture.allOf().thenCompose(now -> of(module).remove(module, key));
    }

    @Override
    public CompletionStage<Void> apply(List<Value> writes, List<Value> expected) {
        return CompletableFuture.allOf()
                .thenCompose(now -> of(writes.get(0).module()).apply(writes, expected));
    }

    @Override
    public void wakeAt(String module, String room, Optional<Instant> time) {
        of(module).wakeAt(module, room, time);
    }

    @Override
    public List<String> keys(String module, String prefix, String after, int limit) {
        return of(module).keys(module, prefix, after, limit);
    }

    @Override
    public boolean isInMemory() {
        return true;
    }
}
