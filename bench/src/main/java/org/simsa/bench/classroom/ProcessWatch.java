package org.simsa.bench.classroom;

import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.simsa.bench.rig.Machine;
import org.simsa.harness.ServerProcess;

/** Looks at a server and all that it has started twice a second, and keeps the highest readings. */
final class ProcessWatch implements AutoCloseable {
    private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
    private final AtomicLong mostBytes = new AtomicLong();
    private final AtomicLong mostStudents = new AtomicLong();

    ProcessWatch(ServerProcess server) {
        timer.scheduleWithFixedDelay(() -> look(server), 0, 500, TimeUnit.MILLISECONDS);
    }

    private void look(ServerProcess server) {
        mostBytes.accumulateAndGet(residentBytes(server), Math::max);
        long students = server.process()
                .descendants()
                .map(ProcessHandle::info)
                .filter(info -> info.command().orElse("").endsWith("java")
                        && info.commandLine().orElse("").contains("ChildMain student"))
                .count();
        mostStudents.accumulateAndGet(students, Math::max);
    }

    /** Pages that the JVMs share count once for each. */
    static long residentBytes(ServerProcess server) {
        return Stream.concat(
                        Stream.of(server.process().toHandle()), server.process().descendants())
                .mapToLong(ProcessWatch::residentBytes)
                .sum();
    }

    private static long residentBytes(ProcessHandle process) {
        try {
            return Machine.residentBytes(process.pid());
        } catch (RuntimeException endedMeanwhile) {
            return 0;
        }
    }

    long mostBytes() {
        return mostBytes.get();
    }

    long mostStudents() {
        return mostStudents.get();
    }

    @Override
    public void close() {
        timer.shutdownNow();
    }
}
