package org.simsa.store.accounts;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** Counts events by key, each key for a minute from its first event. */
final class AttemptCounter {
    private static final int MAX_KEYS = 50_000;
    private static final long MINUTE = TimeUnit.MINUTES.toNanos(1);

    private record Count(long since, int events) {}

    /** Oldest first. */
    private final Map<String, Count> counts = new LinkedHashMap<>();

    private final LongSupplier clock;

    AttemptCounter(LongSupplier clock) {
        this.clock = clock;
    }

    synchronized int of(String key) {
        Iterator<Count> oldest = counts.values().iterator();
        while (oldest.hasNext() && (clock.getAsLong() - oldest.next().since() >= MINUTE || counts.size() > MAX_KEYS)) {
            oldest.remove();
        }
        Count count = counts.get(key);
        return count == null ? 0 : count.events();
    }

    synchronized void add(String key) {
        counts.merge(key, new Count(clock.getAsLong(), 1), (old, one) -> new Count(old.since(), old.events() + 1));
    }
}
