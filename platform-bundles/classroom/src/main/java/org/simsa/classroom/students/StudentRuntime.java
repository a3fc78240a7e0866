package org.simsa.classroom.students;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.simsa.api.StoreException;
import org.simsa.carrier.orders.HostOrders;
import org.simsa.classroom.data.ProjectDescription;
import org.simsa.classroom.files.ClassFailure;
import org.simsa.classroom.files.ClassFiles;
import org.simsa.classroom.process.ModuleBuild;
import org.simsa.classroom.process.StudentJvm;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.routing.RoomStatus;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps one student's projects running in that student's JVM, and brings them back when it ends. For the student's turn. */
final class StudentRuntime {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.class");
    private static final long LONGEST_WAIT_SECONDS = 60;
    private static final long FORGIVEN_NANOS = TimeUnit.MINUTES.toNanos(5);

    private final AtomicBoolean endNoticed = new AtomicBoolean();
    private final StudentParts student;
    private final ClassServices services;
    private final Collection<Project> projects;
    private final StudentSleep sleep;
    private volatile @Nullable StudentJvm jvm;
    private @Nullable Future<?> revival;
    private long startedAt;
    private long waitSeconds;

    StudentRuntime(StudentParts student) {
        this.student = student;
        this.services = student.services();
        this.projects = student.projects().values();
        this.sleep = new StudentSleep(student, this);
    }

    StudentSleep sleep() {
        return sleep;
    }

    /** Empty unless one runs. For any thread. */
    Optional<StudentJvm> jvm() {
        return Optional.ofNullable(jvm).filter(StudentJvm::isAlive);
    }

    /** Lets another student have this one's place among the awake, unless a JVM runs. */
    void leavePlaceIfUnused() {
        if (jvm().isEmpty()) {
            services.awake().leave(sleep);
        }
    }

    /**
     * Has the build serve in place of the project's running one. If it throws, that one goes on, or is brought back by
     * {@link #revive}.
     *
     * @param description the project's, as it is with this build
     * @return the type of each of its modules, by name; empty if there is no room for a JVM
     */
    Optional<Map<String, String>> replace(
            Project project, ProjectDescription description, ModuleBuild build, StatePolicy policy) throws IOException {
        jvm().filter(running -> running.stuck().isPresent())
                .ifPresent(stuck -> stuck.end("was restarted for a push, since it was stuck"));
        waitSeconds = 0;
        if (!claimPlace(AwakeStudents.Need.REQUEST)) {
            return Optional.empty();
        }
        if (sleep.beginWaking() && build.facts().needsFramework()) {
            // It may need the packages or the services of the others.
            startAll(other -> !other.equals(project) && other.facts().needsFramework());
        }
        Optional<StudentJvm> before = jvm();
        try {
            return Optional.of(start(project, description, build, policy));
        } catch (ClassFailure failure) {
            if (before.isEmpty() || before.get().isAlive()) {
                throw failure;
            }
            // The code that ran before may be what ended the JVM.
            return Optional.of(start(project, description, build, policy));
        }
    }

    private boolean claimPlace(AwakeStudents.Need need) {
        if (services.awake().admit(sleep, need)) {
            return true;
        }
        if (jvm().isEmpty()) {
            sleep.stayAsleep();
        }
        return false;
    }

    /** The student keeps the place until the end of this turn, and for as long as a JVM runs. */
    void requirePlace() {
        if (!claimPlace(AwakeStudents.Need.REQUEST)) {
            throw new ClassFailure(
                    503,
                    "That needs the JVM of " + student.name()
                            + ", and every awake JVM is in use (class.awake). Try again later.");
        }
    }

    private Map<String, String> start(
            Project project, ProjectDescription description, ModuleBuild build, StatePolicy policy) throws IOException {
        sleep.rights().starting = build.facts().module();
        StudentJvm current = running();
        try {
            open(current, project, description);
            Map<String, String> types = current.start(project.name(), build, policy);
            project.jvm = current;
            project.problem = "";
            project.failedStarts = 0;
            project.disconnected = false;
            return types;
        } finally {
            startedAt = System.nanoTime();
            if (!current.equals(project.jvm)) {
                // That closes its store.
                current.stop(project.name());
            }
        }
    }

    private static void open(StudentJvm current, Project project, ProjectDescription description) {
        current.open(
                project.name(),
                new HostOrders.StoreNames(
                        description.build().module(),
                        description.storeName(),
                        description.buildOf(description.served()).module()),
                project.stored.store());
    }

    /** The student has a place among the awake. */
    private StudentJvm running() throws IOException {
        Optional<StudentJvm> current = jvm();
        if (current.isPresent()) {
            return current.get();
        }
        services.starts().acquireUninterruptibly();
        try {
            if (student.turns().isClosed()) {
                throw ClassFailure.stopping();
            }
            ClassFiles.permit(Files.createDirectories(student.builds()), "rwxr-xr-x");
            StudentJvm fresh = new StudentJvm(sleep.rights(), services.starter(), services.hosts());
            jvm = fresh;
            fresh.ended().thenAccept(reason -> {
                if (!reason.equals(StudentJvm.STOPPED)) {
                    student.turns().execute(() -> onEnd(fresh, reason));
                }
            });
            fresh.configure();
            return fresh;
        } finally {
            services.starts().release();
        }
    }

    private void onEnd(StudentJvm ended, String reason) {
        LOG.warn("The JVM of {} {}", student.name(), Printable.of(reason));
        boolean wanted =
                ended.equals(jvm) && !sleep.isAsleep() && projects.stream().anyMatch(Project::shouldRun);
        student.log()
                .add("", "Your JVM " + reason + "." + (wanted ? " It starts again in " + reviveLater() + " s." : ""));
    }

    private long reviveLater() {
        waitSeconds = waitSeconds == 0 || System.nanoTime() - startedAt > FORGIVEN_NANOS
                ? 1
                : Math.min(2 * waitSeconds, LONGEST_WAIT_SECONDS);
        Optional.ofNullable(revival).ifPresent(planned -> planned.cancel(false));
        revival = services.timer()
                .schedule(
                        () -> student.turns().execute(() -> revive(AwakeStudents.Need.NONE)),
                        waitSeconds,
                        TimeUnit.SECONDS);
        return waitSeconds;
    }

    /** Plans a new start for the modules that were stopped for a fault. For any thread. */
    void noticeEndedModules() {
        projects.stream()
                .filter(Project::hasEnded)
                .findFirst()
                .filter(ended -> !endNoticed.getAndSet(true))
                .ifPresent(ended -> student.turns()
                        .execute(() ->
                                student.log().add(ended.module(), "It starts again in " + reviveLater() + " s.")));
    }

    private static boolean isDue(Project project) {
        return project.canWake() && (!project.isRunning() || project.hasEnded());
    }

    /** Starts what should run and does not. False if there is no room for a JVM; the student is then asleep. */
    boolean revive(AwakeStudents.Need need) {
        if (projects.stream().anyMatch(StudentRuntime::isDue)) {
            if (!claimPlace(need)) {
                return false;
            }
            sleep.beginWaking();
            while (noteFailures(startAll(project -> true))) {
                // A version that served before is current again.
            }
        }
        endNoticed.set(false);
        sleep.list();
        endIfIdle();
        return true;
    }

    /** Returns why each of those that are due has not started. */
    private Map<Project, ClassFailure> startAll(Predicate<Project> chosen) {
        List<Project> due = new ArrayList<>(
                projects.stream().filter(StudentRuntime::isDue).filter(chosen).toList());
        Map<Project, ClassFailure> failures = new LinkedHashMap<>();
        // One that has failed may only lack the packages or the services of one that starts after it.
        for (boolean again = true; again; ) {
            again = false;
            for (Project project : List.copyOf(due)) {
                StudentJvm before = jvm().orElse(null);
                StudentJvm last = jvm;
                try {
                    startCurrent(project);
                    due.remove(project);
                    failures.remove(project);
                    again |= project.facts().needsFramework();
                } catch (IOException | ClassFailure | StoreException e) {
                    failures.put(project, ClassFailure.of(e));
                    if (jvm().isEmpty() && (before != null || !Objects.equals(last, jvm))) {
                        // It has taken the JVM with it, so the others are not to blame.
                        return Map.of(project, requireNonNull(failures.get(project)));
                    }
                }
            }
        }
        return failures;
    }

    private void startCurrent(Project project) throws IOException {
        startedAt = System.nanoTime();
        // A bundle that has failed may be tied to packages that another project no longer has.
        boolean mayBeOutdated = project.failedStarts == 1 && project.facts().needsFramework();
        ModuleBuild build = mayBeOutdated ? student.rebuild(project) : student.buildOf(project);
        ProjectDescription description = project.stored.description();
        project.jvm = null;
        project.stored.served(
                description,
                start(project, description, build, StatePolicy.KEEP_UNLESS_STUCK),
                services.mostVersionBytes());
        student.log()
                .add(
                        project.module(),
                        "Version " + description.current()
                                + (description.isUntried()
                                        ? " of " + project.name() + " is live."
                                        : " is live again."));
    }

    /** Returns whether a project has gone back to an earlier version, which can be started at once. */
    private boolean noteFailures(Map<Project, ClassFailure> failures) {
        boolean wentBack = false;
        for (Map.Entry<Project, ClassFailure> failed : failures.entrySet()) {
            Project project = failed.getKey();
            String problem = failed.getValue().sentence();
            project.jvm = null;
            if (student.turns().isClosed()) {
                return false;
            } else if (failed.getValue().isOfCode()
                    && project.stored.description().isUntried()) {
                student.log()
                        .add(
                                project.module(),
                                "Version " + project.stored.description().current() + " of " + project.name()
                                        + " was stored, but is refused now that it has been tried. " + problem);
                project.change(() -> project.stored.fallBack(problem), null);
                wentBack = true;
            } else {
                // A database that is down, or a disk that is full, must not use up the project's tries.
                boolean counts = failed.getValue().isOfCode();
                project.failedStarts = project.failedStarts + (counts ? 1 : 0);
                if (counts || !problem.equals(project.problem)) {
                    student.log()
                            .add(
                                    project.module(),
                                    problem + (project.canWake() ? "" : "\nIt stays down until the next push."));
                }
                project.problem = problem;
                reviveLater();
            }
        }
        return wentBack;
    }

    /**
     * Asks the JVM about a project, and wakes it if need be. For a project that does not run, the JVM opens its store.
     *
     * @param question is given the name that the module has in that JVM
     */
    <T> T ask(Project project, BiFunction<HostOrders, String, T> question) throws IOException {
        requirePlace();
        if (sleep.isAsleep()) {
            revive(AwakeStudents.Need.REQUEST);
        }
        sleep.noteUse();
        if (project.isRunning()) {
            return requireNonNull(project.jvm)
                    .ask(host -> question.apply(host, project.facts().module()));
        }
        student.buildOf(project);
        StudentJvm current = running();
        try {
            open(current, project, project.stored.description());
            return current.ask(host -> question.apply(host, project.facts().module()));
        } finally {
            current.stop(project.name());
            endIfIdle();
        }
    }

    /** The rooms of the modules that run, by their listed names. For any thread. */
    Map<String, List<RoomStatus>> rooms() {
        Map<String, List<RoomStatus>> rooms = new TreeMap<>();
        jvm().ifPresent(current ->
                current.ask(HostOrders::rooms).forEach((module, its) -> rooms.put(student.listedName(module), its)));
        return rooms;
    }

    /** The project should no longer run. */
    void stop(Project project) {
        StudentJvm current = project.jvm;
        if (current != null && current.stuck().isPresent()) {
            current.end("was ended to stop a module, since it was stuck");
        } else if (current != null) {
            current.stop(project.name());
        }
        project.jvm = null;
        project.problem = "";
        sleep.list();
        endIfIdle();
    }

    private void endIfIdle() {
        if (projects.stream().noneMatch(Project::isRunning)) {
            jvm().ifPresent(idle -> idle.stopAll(StudentJvm.STOP_LIMIT));
        }
    }

    /** The modules store their state first. Returns what is lost, which the student's log has too. */
    List<String> stopJvm(Duration limit) {
        Optional<StudentJvm> current = jvm();
        projects.forEach(project -> project.jvm = null);
        List<String> losses = current.map(running -> running.stopAll(limit)).orElse(List.of());
        losses.forEach(loss -> student.log().add("", loss));
        return losses;
    }
}
