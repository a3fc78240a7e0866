package org.simsa.core.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Message;
import org.simsa.api.Store;
import org.simsa.api.StoreException;
import org.simsa.core.atomic.StagedWrites;
import org.simsa.core.atomic.Transaction;
import org.simsa.core.events.RoomObserver;
import org.simsa.core.typed.Misuse;
import org.simsa.spi.Names;
import org.simsa.spi.routing.KeyValues;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The {@link Store} of one version: it checks the limits, so that they are the same whatever keeps the values. */
public final class InstanceStore implements Store {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.module");

    /** What a starting version may have overwritten, counted with an overhead for each key. */
    private static final long MOST_OVERWRITTEN_BYTES = Runtime.getRuntime().maxMemory() / 8;

    private static final int KEY_OVERHEAD = 64;
    private static final int MOST_TRIES = 1000;

    private final AtomicBoolean failing = new AtomicBoolean();
    private final StoreHolder storage;
    private final KeyClaims claims;

    /** Whether the module runs on other nodes too, whose writes no claim here can hold back. */
    private final boolean onSeveralNodes;

    private final String name;
    private final String module;
    private volatile boolean released;

    /**
     * What each key held before the start overwrote it; null once the start has succeeded. The writes themselves are
     * not held back, because {@code onStart} may wait for one. Guarded by this.
     */
    private volatile @Nullable Map<String, Optional<byte[]>> overwritten = new HashMap<>();

    private long overwrittenBytes;

    public InstanceStore(String name, StoreHolder storage, KeyClaims claims, boolean onSeveralNodes) {
        this.claims = claims;
        this.onSeveralNodes = onSeveralNodes;
        this.storage = storage;
        this.name = name;
        this.module = Names.fold(name);
    }

    /** A thread that an old version forgot to stop must not overwrite the new version's values. */
    public synchronized void release() {
        released = true;
        Map<String, Optional<byte[]>> toRestore = overwritten;
        overwritten = null;
        if (toRestore != null) {
            toRestore.forEach((key, value) -> submit(service ->
                    value.isPresent() ? service.put(module, key, value.get()) : service.remove(module, key)));
        }
    }

    public synchronized void commit() {
        overwritten = null;
    }

    @Override
    public Optional<byte[]> getBytes(String key) {
        checkKey(key);
        StagedWrites staged = Transaction.writesTo(this);
        Optional<byte[]> own = staged == null ? null : staged.values().get(key);
        return own != null
                ? own.map(byte[]::clone)
                : read(
                        Optional.of(key),
                        () -> storage.service().get(module, key),
                        (observer, value) -> observer.readValue(key, value));
    }

    /** A recording holds what the database has answered. */
    private static <T> T read(Optional<String> key, Supplier<T> database, BiConsumer<RoomObserver, T> tell) {
        RoomObserver observer = RoomObserver.ofStep();
        if (observer == null) {
            return database.get();
        }
        try {
            T answer = database.get();
            tell.accept(observer, answer);
            return answer;
        } catch (StoreException failure) {
            observer.readFailed(key, String.valueOf(failure.getMessage()));
            throw failure;
        }
    }

    private List<String> storedKeys(String prefix, String after, int limit) {
        return read(
                Optional.empty(), () -> storage.service().keys(module, prefix, after, limit), RoomObserver::readKeys);
    }

    @Override
    public CompletionStage<Void> putBytes(String key, byte[] value) {
        checkKey(key);
        return set(key, Optional.of(checked(value).clone()));
    }

    private static byte[] checked(byte[] value) {
        if (value.length > MAX_VALUE_BYTES) {
            throw new IllegalArgumentException(
                    "a stored value may have at most " + MAX_VALUE_BYTES + " bytes, not " + value.length);
        }
        return value;
    }

    @Override
    public CompletionStage<Void> remove(String key) {
        checkKey(key);
        return set(key, Optional.empty());
    }

    private static void tellOfWrite(String key, Optional<byte[]> value) {
        if (RoomObserver.ofStep() != null) {
            value.ifPresentOrElse(
                    bytes -> RoomObserver.tell("stores %s %s", key, Message.of(bytes)),
                    () -> RoomObserver.tell("removes %s", key));
        }
    }

    private CompletionStage<Void> set(String key, Optional<byte[]> value) {
        tellOfWrite(key, value);
        StagedWrites staged = Transaction.writesTo(this);
        if (staged != null) {
            return staged.write(key, value);
        }
        return write(
                key,
                service -> claims.writing(
                        List.of(key),
                        () -> value.isPresent() ? service.put(module, key, value.get()) : service.remove(module, key)));
    }

    @Override
    public String update(String key, Function<Optional<String>, String> change) {
        checkKey(key);
        StagedWrites staged = Transaction.writesTo(this);
        claims.claim(key);
        if (staged != null) {
            staged.transaction().atEnd(claims::release);
            return updateStaged(key, change, staged);
        }
        try {
            return onSeveralNodes ? updateUnlessChanged(key, change) : updateHere(key, change);
        } finally {
            claims.release();
        }
    }

    private String updateStaged(String key, Function<Optional<String>, String> change, StagedWrites staged) {
        Optional<byte[]> old = getBytes(key);
        String value = apply(change, old);
        if (!staged.values().containsKey(key)) {
            staged.readForUpdate().put(key, old);
        }
        set(key, Optional.of(checked(value.getBytes(UTF_8))));
        return value;
    }

    private String updateHere(String key, Function<Optional<String>, String> change) {
        String value = apply(change, getBytes(key));
        CompletableFuture<Void> written = put(key, value).toCompletableFuture();
        // There is no stage for the caller to look at, so a failure that is known already is thrown.
        if (written.isCompletedExceptionally()) {
            ValueChanges.await(written);
        }
        return value;
    }

    private String updateUnlessChanged(String key, Function<Optional<String>, String> change) {
        for (int tries = 1; ; tries++) {
            Optional<byte[]> old = getBytes(key);
            String value = apply(change, old);
            List<KeyValues.Value> writes =
                    List.of(new KeyValues.Value(module, key, Optional.of(checked(value.getBytes(UTF_8)))));
            try {
                ValueChanges.await(write(
                        key, service -> service.apply(writes, List.of(new KeyValues.Value(module, key, old)))));
                tellOfWrite(key, writes.get(0).bytes());
                return value;
            } catch (StoreException failure) {
                if (!ValueChanges.isConflict(failure) || tries == MOST_TRIES) {
                    throw failure;
                }
                // A pause of random length keeps one node from losing every time.
                LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(TimeUnit.MILLISECONDS.toNanos(2)));
            }
        }
    }

    private static String apply(Function<Optional<String>, String> change, Optional<byte[]> old) {
        return Optional.ofNullable(change.apply(old.map(bytes -> new String(bytes, UTF_8))))
                .orElseThrow(() -> new Misuse("the function of an update must return the new value, not null"));
    }

    /**
     * Returns when an atomic callback's writes are stored.
     *
     * @param submit stores them, together with whatever belongs in the same transaction
     * @throws StoreException if they are not
     */
    public void store(StagedWrites staged, Function<ValueChanges, CompletionStage<Void>> submit) {
        unlessReleased(storage.service());
        ValueChanges changes = new ValueChanges(
                valuesOf(staged.values()), onSeveralNodes ? valuesOf(staged.readForUpdate()) : List.of());
        claims.writing(staged.values().keySet(), () -> {
            ValueChanges.await(submit.apply(changes));
            return true;
        });
    }

    private List<KeyValues.Value> valuesOf(Map<String, Optional<byte[]>> byKey) {
        return byKey.entrySet().stream()
                .map(entry -> new KeyValues.Value(module, entry.getKey(), entry.getValue()))
                .toList();
    }

    private CompletionStage<Void> write(String key, Function<KeyValues, CompletionStage<Void>> change) {
        if (overwritten == null) {
            return submit(service -> change.apply(unlessReleased(service)));
        }
        synchronized (this) {
            return submit(service -> {
                noteOldValue(unlessReleased(service), key);
                return change.apply(service);
            });
        }
    }

    private KeyValues unlessReleased(KeyValues service) {
        if (released) {
            throw new StoreException("This version of the module has been stopped.");
        }
        return service;
    }

    private void noteOldValue(KeyValues service, String key) {
        Map<String, Optional<byte[]>> noted = overwritten;
        if (noted != null && !noted.containsKey(key)) {
            Optional<byte[]> old = service.get(module, key);
            overwrittenBytes +=
                    KEY_OVERHEAD + key.length() + old.map(value -> value.length).orElse(0);
            if (overwrittenBytes > MOST_OVERWRITTEN_BYTES) {
                throw new StoreException("onStart may overwrite " + (MOST_OVERWRITTEN_BYTES >> 20)
                        + " MiB, an eighth of the heap; write the rest from a timer.");
            }
            noted.put(key, old);
        }
    }

    private CompletionStage<Void> submit(Function<KeyValues, CompletionStage<Void>> change) {
        CompletionStage<Void> written;
        try {
            written = change.apply(storage.service());
        } catch (StoreException absent) {
            written = CompletableFuture.failedStage(absent);
        }
        return written.whenComplete((done, failure) -> logFirstOfARun(failure));
    }

    private void logFirstOfARun(@Nullable Throwable failure) {
        if (failure != null && ValueChanges.isConflict(failure)) {
            return;
        }
        if (!failing.getAndSet(failure != null) && failure != null) {
            Throwable reason = Objects.requireNonNullElse(
                    failure instanceof CompletionException ? failure.getCause() : null, failure);
            LOG.warn("A write by {} failed, and more may: {}", name, reason.getMessage());
        }
    }

    @Override
    public List<String> keys(String prefix) {
        checkText("prefix", prefix);
        List<String> keys = list(prefix, "", MAX_LISTED_KEYS + 1);
        if (keys.size() > MAX_LISTED_KEYS) {
            throw new StoreException("More than " + MAX_LISTED_KEYS
                    + " keys have that prefix; list them with keys(prefix, after, limit).");
        }
        return keys;
    }

    @Override
    public List<String> keys(String prefix, String after, int limit) {
        checkText("prefix", prefix);
        checkText("key", after);
        if (limit < 1 || limit > MAX_LISTED_KEYS) {
            throw new IllegalArgumentException("the limit must be from 1 to " + MAX_LISTED_KEYS + ", not " + limit);
        }
        return list(prefix, after, limit);
    }

    private List<String> list(String prefix, String after, int limit) {
        StagedWrites staged = Transaction.writesTo(this);
        if (staged == null || staged.values().isEmpty()) {
            return storedKeys(prefix, after, limit);
        }
        NavigableSet<String> keys = new TreeSet<>(MemoryValues.BY_UTF_8);
        keys.addAll(storedKeys(prefix, after, limit + staged.values().size()));
        staged.values().forEach((key, value) -> {
            if (value.isEmpty()) {
                keys.remove(key);
            } else if (key.startsWith(prefix)) {
                keys.add(key);
            }
        });
        return keys.tailSet(after, false).stream().limit(limit).toList();
    }

    private static void checkKey(String key) {
        if (key.isEmpty()) {
            throw new IllegalArgumentException("a key must not be empty");
        }
        checkText("key", key);
    }

    private static void checkText(String what, String text) {
        byte[] bytes = text.getBytes(UTF_8);
        if (bytes.length > MAX_KEY_BYTES) {
            throw new IllegalArgumentException(
                    "a " + what + " may have at most " + MAX_KEY_BYTES + " bytes in UTF-8, not " + bytes.length);
        }
        // UTF-8 turns a lone surrogate into a question mark, which would make two keys one.
        if (!new String(bytes, UTF_8).equals(text)) {
            throw new IllegalArgumentException("a " + what + " must not hold half of a surrogate pair");
        }
    }
}
