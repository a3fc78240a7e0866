package org.simsa.transport.http;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.ForeignFailure;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs the failed calls into one gateway or web handler: for each method, one in five seconds, and a count of the rest. */
public final class FailedCallLog {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.network");
    private static final long PERIOD_NANOS = TimeUnit.SECONDS.toNanos(5);

    private record Recent(long loggedAt, long skipped) {}

    private final Map<String, Recent> byMethod = new HashMap<>();
    private final String subject;

    /** @param subject whose calls they are, at the start of a sentence */
    public FailedCallLog(String subject) {
        this.subject = Printable.of(subject);
    }

    public synchronized void record(String method, ForeignFailure failure) {
        long now = System.nanoTime();
        Recent recent = byMethod.get(method);
        if (recent != null && now - recent.loggedAt() < PERIOD_NANOS) {
            byMethod.put(method, new Recent(recent.loggedAt(), recent.skipped() + 1));
            return;
        }
        byMethod.put(method, new Recent(now, 0));
        String others = recent == null || recent.skipped() == 0
                ? ""
                : " (" + recent.skipped() + " more calls have failed since the last report)";
        LOG.error("{} failed: {} {}{}", subject, method, failure.predicate(), others, failure);
    }
}
