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
        CodeOwner.allThreads()
                .filter(thread -> thread.getState() == Thread.State.RUNNABLE)
                .forEach(thread -> {
                    StackTraceElement[] stack = thread.getStackTrace();
                    // A thread that waits for input counts as runnable too, but waits in a native method.
                    if (stack.length > 0 && !stack[0].isNativeMethod() && isModulesOwn(stack)) {
                        BusyThread before = busy.get(thread);
                        found.put(thread, new BusyThread(before == null ? 1 : before.looks() + 1, Stacks.place(stack)));
                    }
                });
        busy = found;
    }

    /** Callbacks run on the host's threads, which have deadlines instead. */
    private static boolean isModulesOwn(StackTraceElement[] stack) {
        return Stream.of(stack)
                .filter(frame -> frame.getModuleName() == null)
                .reduce((inner, outer) -> outer)
                .filter(first -> !first.getClassName().startsWith("org.simsa."))
                .isPresent();
    }

    synchronized Optional<BusyThread> longest() {
        return busy.values().stream().max(Comparator.comparingInt(BusyThread::looks));
    }
}
