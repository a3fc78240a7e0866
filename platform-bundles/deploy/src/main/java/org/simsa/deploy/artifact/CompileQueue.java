package org.simsa.deploy.artifact;

import java.time.Duration;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.guard.Guard;
import org.simsa.spi.guard.GuardedCall;
import org.slf4j.LoggerFactory;

/**
 * Runs compilations in turn, since each takes tens of megabytes. A slow one loses its turn but goes on, so that it
 * delays no other, and is given up as {@link CompileLimit} decides. Callable from several threads at once.
 */
final class CompileQueue {
    private static final Duration TURN = Duration.ofSeconds(1);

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
            new CompileLimit(fileName, call, limit.get()).await();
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
        if (CompileLimit.isInferring(stack)
                && Stream.of(stack).noneMatch(frame -> frame.getMethodName().equals("<clinit>"))) {
            try {
                Thread.class.getMethod("stop").invoke(compiler);
            } catch (ReflectiveOperationException unsupported) {
                LoggerFactory.getLogger("org.simsa.deploy").debug("The compiler cannot be stopped", unsupported);
            }
        }
    }
}
