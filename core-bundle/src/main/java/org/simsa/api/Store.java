package org.simsa.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import org.osgi.annotation.versioning.ProviderType;

/**
 * A module's own values, which outlast swaps and restarts. They are filed under the module's name. Safe to call from
 * any thread. Implemented by the server alone.
 *
 * <pre>{@code
 * int visits = Integer.parseInt(store.get("visits").orElse("0"));
 * store.put("visits", String.valueOf(visits + 1));
 * }</pre>
 *
 * <p><b>Writes</b> return at once and are applied in the order they were made. The stage that a write returns completes
 * when the write would survive a crash, or fails with a {@link StoreException}; {@link ModuleContext#whenDone} waits
 * for it. A failure is also logged, so the stage may be ignored. A write waits only while the database is far behind.
 *
 * <p><b>Reads</b> wait for the database, and see every earlier write of this module that has not failed, durable yet or
 * not. They throw {@link StoreException} if the database cannot be reached.
 *
 * <p>A key is any text of 1 to {@link #MAX_KEY_BYTES} bytes in UTF-8, and letter case matters. A key or value beyond
 * its limit is refused with {@link IllegalArgumentException}.
 */
@ProviderType
public interface Store {
    /** The longest key, in UTF-8. */
    int MAX_KEY_BYTES = 1024;

    /** The largest value. */
    int MAX_VALUE_BYTES = 1 << 20;

    /** The most keys that one call lists. */
    int MAX_LISTED_KEYS = 100_000;

    /** The value, read as UTF-8. */
    default Optional<String> get(String key) {
        return getBytes(key).map(value -> new String(value, UTF_8));
    }

    /** A copy of the value's exact bytes. */
    Optional<byte[]> getBytes(String key);

    /** Sets the value to the text, as UTF-8. */
    default CompletionStage<Void> put(String key, String value) {
        return putBytes(key, value.getBytes(UTF_8));
    }

    /** Sets the value to a copy of the bytes. */
    CompletionStage<Void> putBytes(String key, byte[] value);

    /**
     * Reads and writes a value as one step, which no other write to that key can come between.
     *
     * <pre>{@code
     * store.update(name, wins -> String.valueOf(Integer.parseInt(wins.orElse("0")) + 1));
     * }</pre>
     *
     * <p>The module's other updates wait meanwhile, so keep the function short. In a stateless module in a cluster, it
     * may be called again with what another node has written.
     *
     * @return the new value
     * @throws StoreException if the database cannot be reached, or another update has not ended within 10 s
     * @since 1.2
     */
    default String update(String key, Function<Optional<String>, String> change) {
        throw new UnsupportedOperationException("Only the server implements this");
    }

    /** Removes the key, if it is there. */
    CompletionStage<Void> remove(String key);

    /**
     * The keys that start with the prefix, ordered by code point. An empty prefix lists them all.
     *
     * @throws StoreException if there are more than {@link #MAX_LISTED_KEYS}; list those a page at a time
     */
    List<String> keys(String prefix);

    /**
     * One page of {@link #keys(String)}.
     *
     * @param after the last key of the page before, or an empty string for the first page
     * @param limit from 1 to {@link #MAX_LISTED_KEYS}
     */
    List<String> keys(String prefix, String after, int limit);
}
