package org.simsa.core.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import org.simsa.spi.routing.KeyValues;

/** A store that lasts as long as this object. A write is done at once. */
public class MemoryValues implements KeyValues {
    static final Comparator<String> BY_UTF_8 =
            Comparator.comparing(key -> key.getBytes(UTF_8), Arrays::compareUnsigned);

    private final Map<String, NavigableMap<String, byte[]>> modules = new ConcurrentHashMap<>();

    @Override
    public Optional<byte[]> get(String module, String key) {
        return Optional.ofNullable(of(module).get(key)).map(byte[]::clone);
    }

    @Override
    public CompletionStage<Void> put(String module, String key, byte[] value) {
        return CompletableFuture.runAsync(() -> of(module).put(key, value), Runnable::run);
    }

    @Override
    public CompletionStage<Void> remove(String module, String key) {
        return CompletableFuture.runAsync(() -> of(module).remove(key), Runnable::run);
    }

    @Override
    public CompletionStage<Void> apply(List<Value> writes, List<Value> expected) {
        return CompletableFuture.runAsync(
                () -> writes.forEach(value -> of(value.module())
                        .compute(value.key(), (key, old) -> value.bytes().orElse(null))),
                Runnable::run);
    }

    @Override
    public List<String> keys(String module, String prefix, String after, int limit) {
        return of(module).tailMap(after, false).keySet().stream()
                .filter(key -> key.startsWith(prefix))
                .limit(limit)
                .toList();
    }

    @Override
    public boolean isInMemory() {
        return true;
    }

    /** The values themselves, by module and key. */
    protected final Map<String, NavigableMap<String, byte[]>> all() {
        return modules;
    }

    /** Every read and write goes through this. */
    protected NavigableMap<String, byte[]> of(String module) {
        return modules.computeIfAbsent(module, first -> new ConcurrentSkipListMap<>(BY_UTF_8));
    }
}
