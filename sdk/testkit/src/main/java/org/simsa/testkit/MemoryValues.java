package org.simsa.testkit;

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
import org.simsa.api.StoreException;
import org.simsa.spi.routing.KeyValues;

/** Keeps modules' values for the length of a test. A write is done at once. */
final class MemoryValues implements KeyValues {
    private static final Comparator<String> BY_UTF_8 =
            Comparator.comparing(key -> key.getBytes(UTF_8), Arrays::compareUnsigned);

    private final Map<String, NavigableMap<String, byte[]>> modules = new ConcurrentHashMap<>();
    private volatile boolean broken;

    void setBroken(boolean broken) {
        this.broken = broken;
    }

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
    public List<String> keys(String module, String prefix, String after, int limit) {
        return of(module).tailMap(after, false).keySet().stream()
                .filter(key -> key.startsWith(prefix))
                .limit(limit)
                .toList();
    }

    private NavigableMap<String, byte[]> of(String module) {
        if (broken) {
            throw new StoreException("The test has broken the store.");
        }
        return modules.computeIfAbsent(module, name -> new ConcurrentSkipListMap<>(BY_UTF_8));
    }
}
