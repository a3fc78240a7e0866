package org.simsa.runner.student;

import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.simsa.spi.guard.CodeOwner;
import org.simsa.spi.guard.Stacks;

/**
 * Finds the threads of a module's own that never rest. Processor time alone would miss them on a crowded machine, where
 * an endless loop gets no more than its share.
 */
final class BusyThreads {

    /** @param looks how many in a row have found it running */
    record BusyThread(int looks, String place) {}

    private Map<Thread, BusyThread> busy = Map.of();

    synchronized void look() {
        Map<Thread, BusyThread> found = new HashMap<>();
        CodeOwner.allThreads().forEach(thread -> {
            Thread.State state = thread.getState();
            if (state == Thread.State.RUNNABLE || state == Thread.State.BLOCKED) {
                StackTraceElement[] stack = thread.getStackTrace();
                if (isModulesOwn(stack) && (isComputing(state, stack) || isPrinting(stack))) {
                    BusyThread before = busy.get(thread);
                    found.put(thread, new BusyThread(before == null ? 1 : before.looks() + 1, Stacks.place(stack)));
                }
            }
        });
        busy = found;
    }

    /** A thread that waits for input counts as runnable too, but waits in a native method. */
    private static boolean isComputing(Thread.State state, StackTraceElement[] stack) {
        return state == Thread.State.RUNNABLE && !stack[0].isNativeMethod();
    }

    /** A loop that prints mostly waits, for the server to read its lines or for another such loop. */
    private static boolean isPrinting(StackTraceElement[] stack) {
        return Stream.of(stack)
                .map(StackTraceElement::getClassName)
                .anyMatch(name -> name.equals("java.io.PrintStream") || name.startsWith("org.slf4j."));
    }

    /** Callbacks run on the host's threads, which have deadlines instead. */
    private static boolean isModulesOwn(StackTraceElement[] stack) {
        return Stream.of(stack)
                .filter(frame -> frame.getModuleName() == null)
                .reduce((inner, outer) -> outer)
                .filter(Stacks::isForeign)
                .isPresent();
    }

    synchronized Optional<BusyThread> longest() {
        return busy.values().stream().max(Comparator.comparingInt(BusyThread::looks));
    }
}
