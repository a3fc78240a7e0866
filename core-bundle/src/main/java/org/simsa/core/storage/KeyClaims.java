package org.simsa.core.storage;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.simsa.api.StoreException;

/**
 * Keeps other threads' writes from coming between the read and the write of an update. Only one thread at a time has
 * claims, so two rooms that update the same keys in another order cannot wait for each other.
 */
public final class KeyClaims {
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    private final Set<String> claimed = new HashSet<>();

    /** The keys of the writes that an update could not read yet, once for each. */
    private final List<String> beingWritten = new ArrayList<>();

    private @Nullable Thread claimant;
    private int unreleased;

    /** Each needs its {@link #release}. The claims all end with the last. */
    synchronized void claim(String key) {
        await(() -> !isAnotherClaimant() && !beingWritten.contains(key));
        claimant = Thread.currentThread();
        claimed.add(key);
        unreleased++;
    }

    synchronized void release() {
        if (--unreleased == 0) {
            claimant = null;
            claimed.clear();
            notifyAll();
        }
    }

    /** @param write returns once a read would see it */
    <T> T writing(Collection<String> keys, Supplier<T> write) {
        synchronized (this) {
            await(() -> !isAnotherClaimant() || Collections.disjoint(claimed, keys));
            beingWritten.addAll(keys);
        }
        try {
            return write.get();
        } finally {
            synchronized (this) {
                keys.forEach(beingWritten::remove);
                notifyAll();
            }
        }
    }

    private boolean isAnotherClaimant() {
        return claimant != null && !claimant.equals(Thread.currentThread());
    }

    private void await(BooleanSupplier free) {
        long end = System.nanoTime() + PATIENCE.toNanos();
        while (!free.getAsBoolean()) {
            long left = end - System.nanoTime();
            if (left <= 0) {
                throw new StoreException(
                        "Another update of this module has not ended within " + PATIENCE.toSeconds() + " s.");
            }
            try {
                TimeUnit.NANOSECONDS.timedWait(this, left);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new StoreException("The wait for another update was interrupted.", e);
            }
        }
    }
}
