package org.simsa.core.hosting;

import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToLongFunction;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.guard.Guard;
import org.simsa.spi.guard.HeapWatch;

/**
 * The module that has most likely filled the heap.
 *
 * @param evidence follows "it" in a sentence
 */
record HeapSuspect(ModuleInstance version, String evidence) {
    private static final Duration MEASURING_TIME = Duration.ofSeconds(1);

    /** Blocks for a second or so. Empty if no module stands out. */
    static Optional<HeapSuspect> among(List<ModuleInstance> versions) {
        long heap = Runtime.getRuntime().maxMemory();
        String filled = "filled the heap of " + (heap >> 20) + " MiB: ";
        // A leak in a local variable or in a library shows in no field, but its threads have allocated it all.
        return largest(versions, HeapSuspect::retainedBytes, heap / 5, filled + "its fields hold about ")
                .or(() -> largest(versions, HeapSuspect::allocatedBytes, heap / 3, filled + "its threads allocated "));
    }

    private static Optional<HeapSuspect> largest(
            List<ModuleInstance> versions, ToLongFunction<ModuleInstance> measure, long least, String evidence) {
        return versions.stream()
                .map(version -> Map.entry(version, measure.applyAsLong(version)))
                .filter(measured -> measured.getValue() >= least)
                .max(Map.Entry.comparingByValue())
                .map(most -> new HeapSuspect(most.getKey(), evidence + (most.getValue() >> 20) + " MiB"));
    }

    private static long retainedBytes(ModuleInstance version) {
        try {
            return Guard.onOwnThread(
                    "measuring " + version.source().name(),
                    MEASURING_TIME,
                    () -> Math.min(
                            HeapWatch.usedBytes(),
                            version.moduleIfAny().map(RetainedSize::of).orElse(0L)));
        } catch (ForeignFailure unknown) {
            return 0;
        }
    }

    /** The shipped modules keep to budgets, and only make much garbage. */
    private static long allocatedBytes(ModuleInstance version) {
        boolean shipped = version.moduleIfAny()
                .filter(module -> module.getClass().getName().startsWith("org.simsa.modules."))
                .isPresent();
        if (shipped || ModuleLayer.boot().findModule("jdk.management").isEmpty()) {
            return 0;
        }
        com.sun.management.ThreadMXBean threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        return version.owner().threads().stream()
                .mapToLong(thread -> Math.max(0, threads.getThreadAllocatedBytes(thread.getId())))
                .sum();
    }

    String name() {
        return Printable.of(version.source().name());
    }
}
