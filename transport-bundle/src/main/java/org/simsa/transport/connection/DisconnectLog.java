package org.simsa.transport.connection;

import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.Printable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Counts and logs why connections ended. A storm of them is summed up, so it cannot flood the log. */
final class DisconnectLog {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.network");
    private static final int LINES_PER_REASON = 20;
    private static final long PERIOD_NANOS = TimeUnit.SECONDS.toNanos(5);

    private final Map<DisconnectReason, Long> totals = new EnumMap<>(DisconnectReason.class);
    private final Map<DisconnectReason, Integer> recent = new EnumMap<>(DisconnectReason.class);
    private long periodBegan;

    void record(MemoryHolder holder, DisconnectReason reason) {
        totals.merge(reason, 1L, Long::sum);
        if (recent.merge(reason, 1, Integer::sum) <= LINES_PER_REASON) {
            log(reason, "Closed " + Printable.of(holder.toString()));
        }
    }

    void tick(long now) {
        if (now - periodBegan >= PERIOD_NANOS) {
            periodBegan = now;
            recent.forEach((reason, count) -> {
                if (count > LINES_PER_REASON) {
                    log(reason, "Closed " + (count - LINES_PER_REASON) + " more connections");
                }
            });
            recent.clear();
        }
    }

    private static void log(DisconnectReason reason, String what) {
        if (reason.isFault()) {
            LOG.warn("{}: {} ({})", what, reason.label(), reason.sentence());
        } else if (reason == DisconnectReason.ANSWERED) {
            LOG.debug("{}: {}", what, reason.label());
        } else {
            LOG.info("{}: {}", what, reason.label());
        }
    }

    Map<DisconnectReason, Long> totals() {
        return Map.copyOf(totals);
    }
}
