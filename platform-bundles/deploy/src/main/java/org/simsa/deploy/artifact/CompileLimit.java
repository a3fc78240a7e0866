package org.simsa.deploy.artifact;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.stream.Stream;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.Deadline;
import org.simsa.spi.guard.GuardedCall;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides when to give up one compilation. What counts is the processor time that it has had, since a busy machine is not
 * the file's fault. It is given more time rather than started again, as the compiler can seldom be stopped.
 */
final class CompileLimit {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.deploy");
    /** Unless one expression is to blame, this many times the limit is allowed, for a compiler that is still loading. */
    private static final int ALLOWANCE = 3;
    /** After this many times the limit on the clock, the wait ends however little the compiler has had. */
    private static final int MOST_ROUNDS = 30;

    private final String fileName;
    private final GuardedCall<?> call;
    private final Duration limit;
    private int looks;
    private int looksAtInference;

    CompileLimit(String fileName, GuardedCall<?> call, Duration limit) {
        this.fileName = fileName;
        this.call = call;
        this.limit = limit;
    }

    /** Blocks until the compilation has ended, or throws if it is to be given up. */
    void await() throws DeployException {
        for (int round = 1; !endsWithinLimit(); round++) {
            Duration had = processorTime(limit.multipliedBy(round));
            String late = "compiling it took more than " + limit.toSeconds() + " s (deploy.compile-time).";
            boolean busy =
                    had.compareTo(limit.multipliedBy(round).multipliedBy(3).dividedBy(4)) < 0;
            if (looksAtInference * 2 > looks
                    && had.compareTo(limit.multipliedBy(3).dividedBy(4)) >= 0) {
                throw new DeployException(late + " The usual cause is one huge expression, such as a Map.ofEntries"
                        + " with hundreds of entries: split it into statements, or give it explicit type arguments.");
            }
            if (had.compareTo(limit.multipliedBy(ALLOWANCE)) >= 0) {
                throw new DeployException(late + " Raise that setting, or deploy a jar.");
            }
            if (round == MOST_ROUNDS) {
                throw new DeployException("the machine was too busy to compile it in "
                        + limit.multipliedBy(round).toSeconds() + " s." + MavenLibraries.WAY_OUT);
            }
            if (round == 1) {
                LOG.info(
                        "{} is slow to compile{}, and is given more time",
                        Printable.of(fileName),
                        busy ? " because the machine is busy" : "");
            }
        }
    }

    private boolean endsWithinLimit() throws DeployException {
        Deadline deadline = new Deadline(limit);
        while (!call.endsWithin(Deadline.STEP)) {
            if (Thread.currentThread().isInterrupted()) {
                throw new DeployException("its compilation was interrupted.");
            }
            looks++;
            looksAtInference += isInferring(call.thread().getStackTrace()) ? 1 : 0;
            if (deadline.hasPassed()) {
                return false;
            }
        }
        return true;
    }

    /** Whether the compiler is working out the types in an expression. */
    static boolean isInferring(StackTraceElement[] stack) {
        return Stream.of(stack).anyMatch(frame -> frame.getClassName().startsWith("com.sun.tools.javac.comp.Infer"));
    }

    private Duration processorTime(Duration ifUnknown) {
        ThreadMXBean threads = ManagementFactory.getThreadMXBean();
        long nanos = threads.isThreadCpuTimeSupported()
                ? threads.getThreadCpuTime(call.thread().getId())
                : -1;
        if (nanos >= 0) {
            return Duration.ofNanos(nanos);
        }
        return call.thread().isAlive() ? ifUnknown : Duration.ZERO;
    }
}
