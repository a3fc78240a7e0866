package org.simsa.core.events;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.simsa.api.ModuleConnection;
import org.simsa.api.Scheduled;

/** What waits for events, and how to call off their source. Guarded by its context. */
final class AwaitedCallback {
    /** @param period zero for one that runs once */
    record Timing(Instant set, Duration delay, Duration period) {}

    final Object callback;

    /** A {@link Timing} or a {@link Callee}; null for work, and for the host's own timers. */
    final @Nullable Object origin;

    Scheduled source = () -> {};

    volatile @Nullable ModuleConnection connection;

    AwaitedCallback(Object callback, @Nullable Object origin) {
        this.callback = callback;
        this.origin = origin;
    }

    boolean runsOnce() {
        return origin == null
                || (origin instanceof Timing timing && timing.period().isZero());
    }
}
