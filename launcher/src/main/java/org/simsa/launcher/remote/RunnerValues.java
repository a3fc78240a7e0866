package org.simsa.launcher.remote;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import org.simsa.spi.routing.KeyValues;

/** The store of the one module that a runner hosts. It lasts as long as the runner. */
final class RunnerValues implements KeyValues {
    private static final CompletionStage<Void> DONE = CompletableFuture.allOf().minimalCompletionStage();

    /** The module's own values, and its kept fields under a name of their own. */
    private final Map<String, NavigableMap<String, byte[]>> namespaces = new ConcurrentHashMap<>();

    @Override
    public boolean isInMemory() {
        return true;
    }

    @Override
    public Optional<byte[]> get(String module, String key) {
        return Optional.ofNullable(of(module).get(key)).map(byte[]::clone);
    }

    @Override
    public CompletionStage<Void> put(String module, String key, byte[] value) {
        of(module).put(key, value);
        return DONE;
    }

    @Override
    public CompletionStage<Void> remove(String module, String key) {
        of(module).remove(key);
        return DONE;
    }

    @Override
    public List<String> keys(String module, String prefix, String after, int limit) {
        return of(module).tailMap(after, false).keySet().stream()
                .filter(key -> key.startsWith(prefix))
                .limit(limit)
                .toList();
    }

    /** Every value, by its namespace and key with a line feed between them. No module's name holds one. */
    Map<String, byte[]> all() {
        Map<String, byte[]> all = new LinkedHashMap<>();
        namespaces.forEach((module, values) -> values.forEach((key, value) -> all.put(module + "\n" + key, value)));
        return all;
    }

    private NavigableMap<String, byte[]> of(String module) {
        return namespaces.computeIfAbsent(
                module,
                first -> new ConcurrentSkipListMap<>(
                        (one, other) -> Arrays.compareUnsigned(one.getBytes(UTF_8), other.getBytes(UTF_8))));
    }
}
