package org.simsa.core.storage;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.stream.Stream;
import org.simsa.api.StoreException;
import org.simsa.spi.routing.KeyValues;

/**
 * What an atomic callback has written to its module's store.
 *
 * @param expected as in {@link KeyValues#apply}
 */
public record ValueChanges(List<KeyValues.Value> writes, List<KeyValues.Value> expected) {
    public static final ValueChanges NONE = new ValueChanges(List.of(), List.of());

    /** Stores these and the value of some kept fields, in one transaction. */
    CompletionStage<Void> storeWith(KeyValues store, KeyValues.Value kept) {
        if (!writes.isEmpty()) {
            return store.apply(Stream.concat(writes.stream(), Stream.of(kept)).toList(), expected);
        }
        return kept.bytes().isPresent()
                ? store.put(kept.module(), kept.key(), kept.bytes().get())
                : store.remove(kept.module(), kept.key());
    }

    /** It cannot be interrupted, since the write may then still be made. The store's own timeout bounds it. */
    static void await(CompletionStage<Void> write) {
        try {
            write.toCompletableFuture().join();
        } catch (CompletionException failed) {
            Throwable cause = Objects.requireNonNullElse(failed.getCause(), failed);
            throw new StoreException(
                    isConflict(cause)
                            ? "Another node has changed an updated value meanwhile."
                            : String.valueOf(cause.getMessage()),
                    cause);
        }
    }

    static boolean isConflict(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .anyMatch(KeyValues.Conflict.class::isInstance);
    }
}
