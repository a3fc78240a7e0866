package org.simsa.core.hosting;

import java.time.Duration;
import org.simsa.spi.guard.Stacks;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Notices when one callback of a module has run for too long, and says where it is. */
final class Watchdog {
    private static final Logger LOG = LoggerFactory.getLogger(Watchdog.class);

    private long letter;
    private long firstSeen;
    private volatile String problem = "";

    /** Called now and then. Only this reads the clock, so a message pays nothing for being watched. */
    void look(Version version, long letterInHand, long nowNanos, Duration allowed) {
        if (letterInHand == 0 || letterInHand != letter) {
            letter = letterInHand;
            firstSeen = nowNanos;
            problem = "";
        } else if (problem.isEmpty() && nowNanos - firstSeen >= allowed.toNanos()) {
            StackTraceElement[] stack = version.stack();
            problem = "A callback has run for more than " + allowed.toMillis() + " ms; it is stuck"
                    + Stacks.place(stack) + ".";
            LOG.warn(
                    "{}: {} Its messages wait; fix and save it, or kill it.{}",
                    version.source().name(),
                    problem,
                    Stacks.frames(stack));
        }
    }

    /** A sentence, or empty if all is well. */
    String problem() {
        return problem;
    }
}
