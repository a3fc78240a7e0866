package org.simsa.classroom.students;

import com.sun.management.OperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;
import org.simsa.settings.catalogue.ClassSettings;
import org.simsa.spi.settings.Settings;

/** Bounds how many students have a JVM, and chooses who sleeps to make room for another. Callable from any thread but the router's. */
public final class AwakeStudents {
    /** What a JVM takes besides its heap and its {@code /tmp}, as measured. */
    private static final long BEYOND_HEAP = 48L << 20;

    private static final long POLL_MILLIS = 20;

    /** A student, as far as sleeping goes. */
    interface Sleeper {
        /** Those with the lowest sleep first. */
        int reluctance();

        /** When it last had a client, or a change; on the clock of {@link System#nanoTime}. */
        long lastUse();

        /** It blocks briefly. After {@link Answer#YES}, {@link #finishSleep} must follow. */
        Answer beginSleep();

        /** Returns when its JVM has gone. */
        void finishSleep();
    }

    /** Whether a student can sleep. */
    enum Answer {
        YES,
        /** A change is under way. */
        LATER,
        NO
    }

    /** Why a student needs a JVM, in falling order of urgency. */
    enum Need {
        /** Less than the time for which the router lets a client wait. */
        CLIENT(Duration.ofSeconds(15)),
        REQUEST(Duration.ofSeconds(45)),
        /** An alarm is due, or the end of a hold. The next check asks again. */
        TIME(Duration.ofSeconds(5)),
        /** A stored push is to be tried. */
        STORED_PUSH(Duration.ZERO),
        /** Nobody waits for it, so it puts nobody to sleep. */
        NONE(Duration.ZERO);

        private final long patienceNanos;

        Need(Duration patience) {
            this.patienceNanos = patience.toNanos();
        }
    }

    private record Waiter(Sleeper student, Need need) {}

    private record Candidate(Sleeper student, int reluctance, long unusedNanos) {}

    private final Set<Sleeper> awake = new HashSet<>();
    private final List<Waiter> waiters = new ArrayList<>();
    private final IntSupplier limit;
    private boolean closed;

    public AwakeStudents(IntSupplier limit) {
        this.limit = limit;
    }

    /** What {@code class.awake} comes to on this machine. */
    public static int limitOf(Settings settings) {
        int set = settings.get(ClassSettings.AWAKE);
        if (set > 0) {
            return set;
        }
        // In a container, this is the container's limit.
        long memory =
                ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize();
        return (int) Math.max(
                1, memory / 2 / (settings.get(ClassSettings.HEAP) + settings.get(ClassSettings.DISK) + BEYOND_HEAP));
    }

    public int limit() {
        return limit.getAsInt();
    }

    public synchronized int count() {
        return awake.size();
    }

    /** Blocks until the student may start a JVM. False if all that run have clients, or stay busy for too long. */
    boolean admit(Sleeper student, Need need) {
        Waiter waiter = new Waiter(student, need);
        Optional<Sleeper> leaving;
        synchronized (this) {
            if (awake.contains(student)) {
                return !closed;
            }
            waiters.add(waiter);
            waiters.sort(Comparator.comparing(Waiter::need));
            try {
                leaving = awaitPlace(waiter);
            } finally {
                waiters.remove(waiter);
                notifyAll();
            }
            if (leaving.isEmpty()) {
                return awake.contains(student);
            }
        }
        leaving.get().finishSleep();
        return true;
    }

    /** Adds the waiter if it can, and returns whose place it has got, if anybody's. Only the first in line looks for one. */
    private Optional<Sleeper> awaitPlace(Waiter waiter) {
        long end = System.nanoTime() + waiter.need().patienceNanos;
        while (!closed) {
            boolean isFirst = waiters.get(0).equals(waiter);
            if (isFirst && awake.size() < limit()) {
                awake.add(waiter.student());
                break;
            }
            if (isFirst && waiter.need() != Need.NONE) {
                Set<Answer> answers = EnumSet.noneOf(Answer.class);
                Optional<Sleeper> leaving = chooseSleeper(answers);
                if (leaving.isPresent()) {
                    awake.add(waiter.student());
                    return leaving;
                }
                if (!answers.contains(Answer.LATER)) {
                    break;
                }
            }
            long leftMillis = TimeUnit.NANOSECONDS.toMillis(end - System.nanoTime());
            if (leftMillis <= 0) {
                break;
            }
            try {
                wait(isFirst ? POLL_MILLIS : leftMillis);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                break;
            }
        }
        return Optional.empty();
    }

    /** The one that is returned has begun to sleep. */
    private Optional<Sleeper> chooseSleeper(Set<Answer> answers) {
        long now = System.nanoTime();
        List<Candidate> candidates = awake.stream()
                .map(student -> new Candidate(student, student.reluctance(), now - student.lastUse()))
                .sorted(Comparator.comparingInt(Candidate::reluctance).thenComparingLong(each -> -each.unusedNanos()))
                .toList();
        for (Candidate candidate : candidates) {
            Answer answer = candidate.student().beginSleep();
            answers.add(answer);
            if (answer == Answer.YES) {
                awake.remove(candidate.student());
                return Optional.of(candidate.student());
            }
        }
        return Optional.empty();
    }

    /** The student has no JVM any more. */
    synchronized void leave(Sleeper student) {
        if (awake.remove(student)) {
            notifyAll();
        }
    }

    /** Puts students to sleep for as long as more are awake than the limit, which has been lowered. It blocks. */
    void shrink() {
        for (Optional<Sleeper> leaving = surplus(); leaving.isPresent(); leaving = surplus()) {
            leaving.get().finishSleep();
        }
    }

    private synchronized Optional<Sleeper> surplus() {
        return awake.size() > limit() && !closed ? chooseSleeper(EnumSet.noneOf(Answer.class)) : Optional.empty();
    }

    /** Nobody is admitted from now on. */
    synchronized void close() {
        closed = true;
        notifyAll();
    }
}
