package org.simsa.classroom.students;

import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.simsa.api.StoreException;
import org.simsa.classroom.data.ClassDatabase;
import org.simsa.classroom.process.ClassThreads;
import org.simsa.classroom.process.ProcessUsage;
import org.simsa.classroom.process.StudentJvm;
import org.simsa.spi.guard.Deadline;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The work that goes on in the background while there is a class: checking the JVMs, and starting what can be started. */
final class ClassUpkeep {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.class");

    /** One student at a time is started from here, which leaves the machine to those whom somebody waits for. */
    private final ThreadPoolExecutor reviver = ClassThreads.pool("reviver", 1, Integer.MAX_VALUE);

    /** For what may wait for the database, and so must not hold up the checks. */
    private final ScheduledExecutorService beats =
            Executors.newSingleThreadScheduledExecutor(ClassThreads.named("beats"));

    private final AtomicBoolean reviveDue = new AtomicBoolean();
    private final AtomicBoolean roomCheckDue = new AtomicBoolean();
    private final Collection<Student> students;
    private final ClassServices services;
    private final Future<?> checks;

    /** @param eachTick runs with the checks */
    ClassUpkeep(Collection<Student> students, ClassServices services, ClassDatabase database, Runnable eachTick) {
        this.students = students;
        this.services = services;
        long tick = StudentJvm.TICK.toMillis();
        checks = services.timer().scheduleWithFixedDelay(() -> check(eachTick), tick, tick, TimeUnit.MILLISECONDS);
        beats.scheduleWithFixedDelay(() -> beat(database), tick, 2 * tick, TimeUnit.MILLISECONDS);
        reviver.execute(services.starter()::problem);
    }

    private static void beat(ClassDatabase database) {
        try {
            database.beat();
        } catch (StoreException e) {
            LOG.debug("The class's sign of life is not written: {}", e.getMessage());
        }
    }

    private void check(Runnable eachTick) {
        try {
            services.compilers().endIdle();
            List<StudentJvm> running = students.stream()
                    .flatMap(student -> student.runtime().jvm().stream())
                    .toList();
            Map<Long, ProcessUsage> usage = running.isEmpty() ? Map.of() : ProcessUsage.ofChildren();
            for (StudentJvm jvm : running) {
                jvm.check(usage);
                if (!jvm.isSandboxed() && services.starter().wantsSandbox()) {
                    jvm.kill("was ended, since a sandbox is required now");
                }
            }
            students.forEach(student -> student.runtime().noticeEndedModules());
            if (!roomCheckDue.getAndSet(true)) {
                reviver.execute(this::shareRoom);
            }
            eachTick.run();
        } catch (RuntimeException e) {
            // An exception would end the checks for good.
            LOG.warn("A check of the students' JVMs failed", e);
        }
    }

    /** Keeps to a limit that has been lowered, wakes those whose time has come, and tries the pushes that wait for room, the oldest first. */
    private void shareRoom() {
        roomCheckDue.set(false);
        services.awake().shrink();
        wakeThoseDue();
        List<Student> waiting = byLastPush(
                students.stream().filter(student -> student.runtime().sleep().hasStoredPush()));
        for (Student student : waiting) {
            if (!student.tryStoredPush().join()) {
                return;
            }
        }
    }

    /** The longest overdue first. */
    private void wakeThoseDue() {
        try {
            List<StudentSleep> due = students.stream()
                    .map(student -> student.runtime().sleep())
                    .flatMap(sleep -> sleep.dueTime().map(time -> Map.entry(time, sleep)).stream())
                    .sorted(Map.Entry.comparingByKey())
                    .map(Map.Entry::getValue)
                    .toList();
            for (StudentSleep sleep : due) {
                CompletableFuture<Boolean> waking = sleep.wakeIfDue();
                // One whose code hangs must not keep the others waiting.
                if (Deadline.await(waking, Duration.ofSeconds(6)) && !waking.join()) {
                    return;
                }
            }
        } catch (StoreException e) {
            LOG.debug("The students' alarms cannot be read: {}", e.getMessage());
        }
    }

    private static List<Student> byLastPush(Stream<Student> chosen) {
        return chosen.map(student -> Map.entry(student.lastPush(), student))
                .sorted(Map.Entry.comparingByKey())
                .map(Map.Entry::getValue)
                .toList();
    }

    /** As {@link Student#revive} for all. The free places go to those who have pushed last. */
    void reviveAll() {
        // First, so that a changed setting does not wait for other students' starts.
        students.stream().filter(student -> student.runtime().jvm().isPresent()).forEach(Student::revive);
        if (!reviveDue.getAndSet(true)) {
            reviver.execute(() -> {
                reviveDue.set(false);
                List<Student> all = byLastPush(students.stream());
                for (int i = all.size() - 1; i >= 0; i--) {
                    if (all.get(i).runtime().jvm().isEmpty()
                            && !all.get(i).projects().isEmpty()) {
                        // One whose code hangs must not keep the others waiting.
                        Deadline.await(all.get(i).revive(), Duration.ofSeconds(3));
                    }
                }
            });
        }
    }

    void close() {
        checks.cancel(false);
        beats.shutdown();
    }
}
