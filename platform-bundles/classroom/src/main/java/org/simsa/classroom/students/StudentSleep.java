package org.simsa.classroom.students;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.simsa.carrier.orders.HostReports;
import org.simsa.carrier.server.RemoteHosts;
import org.simsa.classroom.process.StudentJvm;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Puts one student's JVM to sleep, keeps the modules listed meanwhile, and wakes it for their clients. */
final class StudentSleep implements AwakeStudents.Sleeper {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.class");
    private static final long RELIST_SECONDS = 1;

    /** How long the teacher is shown that a client was turned away, unless the student wakes. */
    private static final Duration REFUSAL_SHOWN = Duration.ofMinutes(10);

    private final AtomicBoolean wakeDue = new AtomicBoolean();
    private final AtomicBoolean relistDue = new AtomicBoolean();
    private final StudentParts student;
    private final StudentRuntime runtime;
    private final StudentRights rights;
    private final RemoteHosts hosts;
    private volatile boolean asleep = true;
    private volatile long lastUse = System.nanoTime();
    private volatile @Nullable Instant turnedAway;

    /** A time up to this one has woken the student, and must not do so for ever if the code no longer deals with it. */
    private volatile long wokenFor;

    StudentSleep(StudentParts student, StudentRuntime runtime) {
        this.student = student;
        this.runtime = runtime;
        this.rights = new StudentRights(student, this);
        this.hosts = student.services().hosts();
    }

    StudentRights rights() {
        return rights;
    }

    /** Whether the modules that can wake are listed with no JVM. For any thread. */
    boolean isAsleep() {
        return asleep;
    }

    /** For any thread. */
    void noteUse() {
        lastUse = System.nanoTime();
    }

    @Override
    public long lastUse() {
        return lastUse;
    }

    /** Sleeping ends timers and connections; and it loses state that cannot be stored, which is worse. */
    @Override
    public int reluctance() {
        boolean mayLoseState = student.projects().values().stream()
                .anyMatch(project -> project.has(HostReports.Ailment.STATE) || project.has(HostReports.Ailment.STUCK));
        return mayLoseState ? 2 : runtime.jvm().filter(StudentJvm::awaitsEvents).isPresent() ? 1 : 0;
    }

    @Override
    public AwakeStudents.Answer beginSleep() {
        if (!student.turns().borrow()) {
            return runtime.jvm().filter(StudentJvm::isUsed).isPresent() || hasWaitingClients()
                    ? AwakeStudents.Answer.NO
                    : AwakeStudents.Answer.LATER;
        }
        Optional<StudentJvm> jvm = runtime.jvm();
        if (jvm.filter(running -> !running.hasUnsavedWrites() && running.leaveListedUnlessUsed())
                .isPresent()) {
            return AwakeStudents.Answer.YES;
        }
        student.turns().giveBack();
        // One whose JVM has just ended has given its place back with the turn.
        return jvm.isEmpty() ? AwakeStudents.Answer.LATER : AwakeStudents.Answer.NO;
    }

    @Override
    public void finishSleep() {
        try {
            student.projects()
                    .values()
                    .forEach(project -> project.disconnected |= project.has(HostReports.Ailment.DISCONNECTED));
            asleep = true;
            List<String> losses = runtime.stopJvm(StudentJvm.STOP_LIMIT);
            student.log()
                    .add(
                            "",
                            "Your JVM was put to sleep, to make room for another student's (class.awake). Your modules stay listed,"
                                    + " and a client, a push, an alarm or the end of a hold wakes them. Timers stop meanwhile, and fields without @Keep start afresh.");
            losses.forEach(loss -> LOG.warn("{} went to sleep, and lost state: {}", student.name(), loss));
            listAsleep();
        } finally {
            student.turns().giveBack();
        }
    }

    /** There is no room for a JVM, and none runs. In the student's turn. */
    void stayAsleep() {
        student.projects().values().forEach(project -> project.jvm = null);
        asleep = true;
        list();
    }

    /** A JVM is about to start. Returns whether the student was asleep. In the student's turn. */
    boolean beginWaking() {
        boolean slept = asleep;
        asleep = false;
        turnedAway = null;
        noteUse();
        return slept;
    }

    /** Lists what can wake if the student is asleep, and unlists whatever else has no JVM. In the student's turn. */
    void list() {
        listAsleep().join();
    }

    /** As {@link #list}, without waiting for the router. */
    CompletableFuture<Void> listAsleep() {
        Map<String, String> types = new TreeMap<>();
        student.projects().values().stream()
                .filter(project ->
                        asleep && project.canWake() && !student.turns().isClosed())
                .forEach(project ->
                        project.facts().types().forEach((module, type) -> types.put(student.listedName(module), type)));
        boolean hasWoken = !asleep;
        return CompletableFuture.runAsync(
                () -> {
                    if (hasWoken) {
                        hosts.refuseWaiting(rights, "the module has not started again; its student's log says why");
                    }
                    hosts.listAsleep(rights, types);
                },
                hosts.thread());
    }

    private boolean hasWaitingClients() {
        return hosts.thread().call(() -> hosts.isAwaited(rights)).join();
    }

    /** For any thread. */
    void wakeForClients() {
        if (!wakeDue.getAndSet(true)) {
            student.turns().execute(() -> {
                wakeDue.set(false);
                if (hasWaitingClients()) {
                    wakeNow();
                }
            });
        }
    }

    private void wakeNow() {
        if (!runtime.revive(AwakeStudents.Need.CLIENT) && !student.turns().isClosed()) {
            String reason = "the server has no room to wake this module: all its "
                    + student.services().awake().limit() + " students' JVMs are in use (class.awake); try again later";
            hosts.thread().execute(() -> hosts.refuseWaiting(rights, reason));
            Instant before = turnedAway;
            turnedAway = Instant.now();
            if (before == null || before.plus(REFUSAL_SHOWN).isBefore(Instant.now())) {
                student.log().add("", "A client was turned away, since " + reason + ".");
                LOG.warn(
                        "A client of {} was turned away, since every awake JVM is in use (class.awake)",
                        student.name());
            }
        }
    }

    /** The first alarm or end of a hold that the student must be woken for; empty if none has come due. It may block. */
    Optional<Long> dueTime() {
        long now = System.currentTimeMillis();
        return !asleep
                ? Optional.empty()
                : student.projects().values().stream()
                        .filter(Project::canWake)
                        .map(project -> project.stored.store().wakeMillis())
                        .filter(time -> time <= now && time > wokenFor)
                        .min(Comparator.naturalOrder());
    }

    /** Completes with false if there is no room for a JVM. For any thread. */
    CompletableFuture<Boolean> wakeIfDue() {
        AtomicBoolean hadRoom = new AtomicBoolean(true);
        return student.turns()
                .execute(() -> {
                    long now = System.currentTimeMillis();
                    if (dueTime().isPresent()) {
                        hadRoom.set(runtime.revive(AwakeStudents.Need.TIME));
                        wokenFor = hadRoom.get() ? now : wokenFor;
                    }
                })
                .thenApply(done -> hadRoom.get());
    }

    /** Why a client or a push has lately found the student asleep, and could not change that; or empty. For any thread. */
    String wakeProblem() {
        Instant time = turnedAway;
        if (time != null && time.plus(REFUSAL_SHOWN).isAfter(Instant.now())) {
            return "A client was turned away at " + time.truncatedTo(ChronoUnit.SECONDS)
                    + ", since every awake JVM was in use (class.awake).";
        }
        return hasStoredPush()
                ? "A push is stored, and starts when there is room: every awake JVM is in use (class.awake)."
                : "";
    }

    boolean hasStoredPush() {
        return asleep
                && student.projects().values().stream()
                        .anyMatch(project -> project.canWake()
                                && project.stored.description().isUntried());
    }

    /** For any thread. */
    void unlisted(String module, boolean byAdministrator) {
        if (byAdministrator) {
            student.withModule(module).ifPresent(project -> project.disconnected = true);
        } else if (!relistDue.getAndSet(true) && !student.turns().isClosed()) {
            // Its name was taken, or this node is cut off from its cluster.
            student.services()
                    .timer()
                    .schedule(
                            () -> student.turns().execute(() -> {
                                relistDue.set(false);
                                list();
                            }),
                            RELIST_SECONDS,
                            TimeUnit.SECONDS);
        }
    }
}
