package org.simsa.core.delivery;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.simsa.core.typed.Warnings;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.ForeignFailure;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs a module's exceptions: each kind once in full, and after that only as a count at 10, 100, 1,000 and so on. */
public final class ErrorLog implements Warnings {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.module");
    private static final int MOST_KINDS = 100;

    private final Map<String, Long> counts = new HashMap<>();
    private final Set<String> warned = new HashSet<>();
    private final String module;
    private long total;

    ErrorLog(String module) {
        this.module = module;
    }

    /** Returns what the sender may be told: the exception's type and place, but not its message. */
    public synchronized String record(ForeignFailure thrown) {
        total++;
        String summary = thrown.kind();
        String kind = counts.size() < MOST_KINDS || counts.containsKey(summary) ? summary : "other exceptions";
        long count = counts.merge(kind, 1L, Long::sum);
        if (count == 1) {
            LOG.error("{} threw {}: {}", module, summary, thrown.describe());
        } else if (Long.toString(count).matches("10+")) {
            LOG.error("{} has now thrown {} {} times", module, kind, count);
        }
        return module + " failed on this message: " + summary;
    }

    /** A handler's way to say no. It is noted once, and is not counted as an error. */
    public synchronized void recordRefusal(ForeignFailure thrown) {
        if (counts.size() < MOST_KINDS && counts.putIfAbsent("refusal " + thrown.kind(), 1L) == null) {
            LOG.info("{} refused a message with {}: {}", module, thrown.kind(), thrown.forSender());
        }
    }

    @Override
    public synchronized void warnOnce(String subject, String sentence) {
        if (warned.size() < MOST_KINDS && warned.add(subject)) {
            LOG.warn("{}: {}", module, Printable.of(sentence));
        }
    }

    /** New code gets its exceptions logged in full again. */
    public synchronized void forgetKinds() {
        counts.clear();
        warned.clear();
    }

    public synchronized long total() {
        return total;
    }
}
