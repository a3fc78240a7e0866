package org.simsa.core.atomic;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import org.simsa.api.StoreException;

/** The writes of an atomic callback to its module's store. Nobody else reads them before they are stored. */
public final class StagedWrites {
    /** A student's JVM must be able to send them to the server as one save, with the kept fields. */
    public static final int MOST_KEYS = 1000;

    private static final int MOST_KEY_BYTES = 64 * 1024;

    private final Map<String, Optional<byte[]>> values = new LinkedHashMap<>();
    private final Map<String, Optional<byte[]>> readForUpdate = new HashMap<>();
    private final Transaction transaction;
    private final Outcome<Void> stored = new Outcome<>();
    private int keyBytes;

    StagedWrites(Transaction transaction) {
        this.transaction = transaction;
    }

    /** By key. A removal has no value. */
    public Map<String, Optional<byte[]>> values() {
        return values;
    }

    /** What the store held when each key was first updated. */
    public Map<String, Optional<byte[]>> readForUpdate() {
        return readForUpdate;
    }

    public Transaction transaction() {
        return transaction;
    }

    public CompletionStage<Void> write(String key, Optional<byte[]> value) {
        if (!values.containsKey(key)) {
            int bytes = keyBytes + key.getBytes(UTF_8).length;
            if (values.size() == MOST_KEYS || bytes > MOST_KEY_BYTES) {
                throw new StoreException("An atomic callback may write " + MOST_KEYS + " keys, of "
                        + (MOST_KEY_BYTES >> 10) + " KiB together.");
            }
            keyBytes = bytes;
        }
        transaction.hold(value.map(bytes -> bytes.length).orElse(0));
        values.put(key, value);
        return stored.copy();
    }

    void succeed() {
        stored.complete(null);
    }

    void fail() {
        stored.completeExceptionally(new StoreException("The callback that made this write was undone."));
    }

    /** Waiting for it in the callback itself would never end, so that throws instead. */
    private final class Outcome<T> extends CompletableFuture<T> {
        @Override
        public <U> CompletableFuture<U> newIncompleteFuture() {
            return new Outcome<>();
        }

        @Override
        public T join() {
            requireOtherCallback();
            return super.join();
        }

        @Override
        public T get() throws InterruptedException, ExecutionException {
            requireOtherCallback();
            return super.get();
        }

        private void requireOtherCallback() {
            if (transaction.equals(Transaction.current())) {
                throw new IllegalStateException(
                        "an atomic callback cannot wait for its own write, which is stored when it has returned");
            }
        }
    }
}
