package org.simsa.deploy.artifact;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.IntSummaryStatistics;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.Deadline;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.guard.Guard;
import org.simsa.spi.guard.GuardedCall;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs compilations in turn, since each takes tens of megabytes. A slow one loses its turn but goes on, so that it
 * delays no other, and is given more time rather than started again, as the compiler can seldom be stopped.
 * Callable from several threads at once.
 */
final class CompileQueue {
    private static final Duration TURN = Duration.ofSeconds(1);
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.deploy");
    /** Unless one expression is to blame, this many times the limit is allowed, for a compiler that is still loading. */
    private static final int ALLOWANCE = 3;
    /** After this many times the limit on the clock, the wait ends however little the compiler has had. */
    private static final int MOST_ROUNDS = 30;

    private record Running(String fileName, long startNanos) {}

    private final Set<Running> running = ConcurrentHashMap.newKeySet();
    private final Semaphore turn = new Semaphore(1, true);
    private final Supplier<Duration> limit;

    CompileQueue(Supplier<Duration> limit) {
        this.limit = limit;
    }

    <T> T run(String fileName, Callable<T> compilation) throws DeployException {
        turn.acquireUninterruptibly();
        Running entry = new Running(fileName, System.nanoTime());
        GuardedCall<T> call;
        try {
            call = Guard.start("the compilation of " + fileName, compilation);
            running.add(entry);
            call.endsWithin(TURN);
        } finally {
            turn.release();
        }
        try {
            awaitEnd(fileName, call, limit.get());
            return call.await(Duration.ZERO);
        } catch (DeployException late) {
            call.giveUp();
            stopWherePossible(call.thread());
            throw late;
        } catch (ForeignFailure failure) {
            throw failure.thrown().orElseThrow() instanceof DeployException explained
                    ? explained
                    : new DeployException("the compiler failed: " + failure);
        } finally {
            running.remove(entry);
        }
    }

    /** Lets other slow work on a file count for {@link #hasRunFor}, until the result is run. */
    Runnable countAsRunning(String fileName) {
        Running entry = new Running(fileName, System.nanoTime());
        running.add(entry);
        return () -> running.remove(entry);
    }

    /** Whether a compilation of this file has run for that long, its wait for a turn aside. */
    boolean hasRunFor(String fileName, Duration time) {
        return running.stream()
                .anyMatch(entry ->
                        entry.fileName().equals(fileName) && System.nanoTime() - entry.startNanos() >= time.toNanos());
    }

    /**
     * The compiler ignores interrupts, and its type inference may need hours. That works on data of this compilation
     * alone, so the thread can safely be stopped there. From Java 20 on it cannot, and stays a stray thread.
     */
    private static void stopWherePossible(Thread compiler) {
        StackTraceElement[] stack = compiler.getStackTrace();
        if (isInferring(stack)
                && Stream.of(stack).noneMatch(frame -> frame.getMethodName().equals("<clinit>"))) {
            try {
                Thread.class.getMethod("stop").invoke(compiler);
            } catch (ReflectiveOperationException unsupported) {
                LOG.debug("The compiler cannot be stopped", unsupported);
            }
        }
    }

    /**
     * Blocks until the compilation has ended, or throws if it is to be given up. What counts is the processor time that
     * it has had, since a busy machine is not the file's fault.
     */
    private static void awaitEnd(String fileName, GuardedCall<?> call, Duration limit) throws DeployException {
        IntSummaryStatistics inferring = new IntSummaryStatistics();
        for (int round = 1; !endsWithin(call, limit, inferring); round++) {
            Duration had = processorTime(call.thread(), limit.multipliedBy(round));
            String late = "compiling it took more than " + limit.toSeconds() + " s (deploy.compile-time).";
            boolean busy =
                    had.compareTo(limit.multipliedBy(round).multipliedBy(3).dividedBy(4)) < 0;
            if (inferring.getAverage() > 0.5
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
                String why = busy ? " because the machine is busy" : "";
                LOG.info("{} is slow to compile{}, and is given more time", Printable.of(fileName), why);
            }
        }
    }

    /** @param inferring gets a 1 for each look that finds the compiler inferring types, and a 0 for each other */
    private static boolean endsWithin(GuardedCall<?> call, Duration limit, IntSummaryStatistics inferring)
            throws DeployException {
        Deadline deadline = new Deadline(limit);
        while (!call.endsWithin(Deadline.STEP)) {
            if (Thread.currentThread().isInterrupted()) {
                throw new DeployException("its compilation was interrupted.");
            }
            inferring.accept(isInferring(call.thread().getStackTrace()) ? 1 : 0);
            if (deadline.hasPassed()) {
                return false;
            }
        }
        return true;
    }

    /** Whether the compiler is working out the types in an expression. */
    private static boolean isInferring(StackTraceElement[] stack) {
        return Stream.of(stack).anyMatch(frame -> frame.getClassName().startsWith("com.sun.tools.javac.comp.Infer"));
    }

    private static Duration processorTime(Thread compiler, Duration ifUnknown) {
        ThreadMXBean threads = ManagementFactory.getThreadMXBean();
        long nanos = threads.isThreadCpuTimeSupported() ? threads.getThreadCpuTime(compiler.getId()) : -1;
        if (nanos >= 0) {
            return Duration.ofNanos(nanos);
        }
        return compiler.isAlive() ? ifUnknown : Duration.ZERO;
    }
}
