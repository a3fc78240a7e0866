package org.simsa.core.storage;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.simsa.api.StoreException;
import org.simsa.spi.routing.KeyValues;

/** Holds the {@link KeyValues} service, which may come and go. */
public final class StoreHolder {
    /** Bundles start in no fixed order, so a module's first read may come just before the service. */
    private static final long FIRST_ARRIVAL_SECONDS = 3;

    private final CountDownLatch noLongerExpected = new CountDownLatch(1);
    private final AtomicReference<@Nullable KeyValues> current = new AtomicReference<>();

    public void provide(KeyValues service) {
        current.set(service);
        noLongerExpected.countDown();
    }

    public void withdraw(KeyValues service) {
        current.compareAndSet(service, null);
    }

    boolean isInMemory() {
        KeyValues service = current.get();
        return service != null && service.isInMemory();
    }

    KeyValues service() {
        try {
            if (!noLongerExpected.await(FIRST_ARRIVAL_SECONDS, TimeUnit.SECONDS)) {
                noLongerExpected.countDown();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        KeyValues service = current.get();
        if (service == null) {
            throw new StoreException("The store is not running.");
        }
        return service;
    }
}
