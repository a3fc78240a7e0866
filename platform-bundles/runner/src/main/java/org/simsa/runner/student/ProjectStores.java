package org.simsa.runner.student;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.simsa.api.StoreException;
import org.simsa.spi.Names;
import org.simsa.spi.guard.Daemons;
import org.simsa.spi.routing.KeyValues;

/** Gives each module of a student the store of its project. Callable from any thread. */
final class ProjectStores implements KeyValues {
    private final Map<String, ProjectValues> byProject = new ConcurrentHashMap<>();

    /** By folded name. */
    private final Map<String, ProjectValues> byModule = new ConcurrentHashMap<>();

    /** One save at a time, which is all that the server has room for. */
    private final ThreadPoolExecutor saver = new ThreadPoolExecutor(
            0, 1, 10, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), Daemons.named("store", ProjectStores.class));

    private volatile long quota;

    void setQuota(long bytes) {
        quota = bytes;
    }

    /** The server has seen to it that no other project declares the module. */
    void open(String project, String module, byte[] copy, Consumer<byte[]> save) {
        byModule.put(
                Names.fold(module),
                byProject.computeIfAbsent(project, first -> new ProjectValues(copy, () -> quota, saver, save)));
    }

    /** For a module that the project's bundle registers itself. */
    void claim(String project, String module) {
        Optional.ofNullable(byProject.get(project))
                .ifPresent(values -> byModule.putIfAbsent(Names.fold(module), values));
    }

    /** Completes when the server has answered for all the project's writes. */
    CompletableFuture<Void> close(String project) {
        ProjectValues values = byProject.remove(project);
        byModule.values().removeIf(each -> each.equals(values));
        return values == null ? CompletableFuture.allOf() : values.settled();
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
    public List<String> keys(String module, String prefix, String after, int limit) {
        return of(module).keys(module, prefix, after, limit);
    }

    @Override
    public boolean isInMemory() {
        return true;
    }
}
