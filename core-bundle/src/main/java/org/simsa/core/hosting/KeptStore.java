package org.simsa.core.hosting;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.simsa.api.StoreException;
import org.simsa.core.state.KeptFields;
import org.simsa.core.state.StateException;
import org.simsa.core.state.StoredState;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.Deadline;
import org.simsa.spi.routing.KeyValues;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One version's kept fields in the database: a value for the module, or one for each room. Callable from any thread. */
final class KeptStore {
    static final String MODULE_KEY = "module";
    static final String ROOM_PREFIX = "room/";

    /** Stands for the room's name in a module without rooms. */
    static final String NO_ROOM = "";

    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.module");
    private static final int LARGEST_MIB = 64;
    private static final int MOST_KEYS = 1_000_000;

    private final Map<String, byte[]> digests = new ConcurrentHashMap<>();
    private final Set<CompletableFuture<?>> underWay = ConcurrentHashMap.newKeySet();
    private final Set<String> warned = ConcurrentHashMap.newKeySet();
    private final StoreHolder storage;
    private final String name;
    private final String namespace;
    private final boolean enabled;
    private volatile String problem = "";
    private volatile boolean closed;

    /** @param enabled false for a module that runs on several nodes at once, whose values would overwrite each other */
    KeptStore(String name, StoreHolder storage, boolean enabled) {
        this.storage = storage;
        this.name = name;
        this.namespace = Names.fold(name) + KeyValues.KEPT_SUFFIX;
        this.enabled = enabled;
    }

    /** Blocks. */
    Map<String, byte[]> readByRoom() {
        Map<String, byte[]> values = new LinkedHashMap<>();
        try {
            for (String key : keys()) {
                String room = key.equals(MODULE_KEY) ? NO_ROOM : key.substring(ROOM_PREFIX.length());
                storage.service().get(namespace, key).ifPresent(value -> values.put(room, value));
            }
        } catch (StoreException e) {
            throw new StateException("its kept state cannot be read, and is tried again: " + e.getMessage(), true);
        }
        return values;
    }

    /** @param onFailure runs on any thread if the value was not stored */
    void save(String key, KeptFields.Written state, Runnable onFailure) {
        byte[] bytes = state.bytes();
        if (state.incomplete()) {
            StoredState.read(bytes)
                    .refusals()
                    .forEach((field, what) -> warnOnce("the kept field " + field + " holds " + what
                            + ", so a swap will be refused and a restart will reset it"));
        }
        if (bytes.length > LARGEST_MIB << 20) {
            report("its kept fields take more than " + LARGEST_MIB + " MiB, so they are not stored");
            return;
        }
        byte[] digest = digestOf(bytes);
        if (!Arrays.equals(digests.put(key, digest), digest)) {
            write(service -> service.put(namespace, key, bytes), () -> {
                digests.remove(key, digest);
                onFailure.run();
            });
        }
    }

    void remove(String key) {
        digests.remove(key);
        write(service -> service.remove(namespace, key), () -> {});
    }

    private List<String> keys() {
        return enabled ? storage.service().keys(namespace, "", "", MOST_KEYS) : List.of();
    }

    /** Removes what an earlier version stored. Blocks, and says whether there was any. */
    boolean removeAll() {
        try {
            List<String> keys = keys();
            keys.forEach(this::remove);
            return !keys.isEmpty();
        } catch (StoreException e) {
            report("its old kept state cannot be removed: " + e.getMessage());
            return false;
        }
    }

    /** Blocks until the writes have ended, or the time is up; false in that case. */
    boolean awaitWrites(Duration limit) {
        return Deadline.await(CompletableFuture.allOf(underWay.toArray(CompletableFuture<?>[]::new)), limit);
    }

    void close() {
        closed = true;
    }

    /** A sentence while saving fails, and otherwise empty. */
    String problem() {
        return problem;
    }

    private void write(Function<KeyValues, CompletionStage<Void>> change, Runnable onFailure) {
        if (closed || !enabled) {
            return;
        }
        CompletableFuture<Void> done;
        try {
            done = change.apply(storage.service()).toCompletableFuture();
        } catch (StoreException absent) {
            done = CompletableFuture.failedFuture(absent);
        }
        CompletableFuture<?> handled = done.whenComplete((stored, failure) -> {
            if (failure == null) {
                problem = "";
            } else {
                report("its kept fields cannot be stored: "
                        + Objects.requireNonNullElse(failure.getCause(), failure)
                                .getMessage());
                onFailure.run();
            }
        });
        underWay.add(handled);
        handled.whenComplete((stored, failure) -> underWay.remove(handled));
    }

    private void report(String sentence) {
        if (problem.isEmpty()) {
            LOG.warn("{}: {}", name, Printable.of(sentence));
        }
        problem = sentence;
    }

    private void warnOnce(String sentence) {
        if (warned.size() < 100 && warned.add(sentence)) {
            LOG.warn("{}: {}", name, Printable.of(sentence));
        }
    }

    private static byte[] digestOf(byte[] bytes) {
        try {
            return MessageDigest.getInstance("SHA-256").digest(bytes);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every Java runtime has SHA-256", e);
        }
    }
}
