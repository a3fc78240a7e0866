package org.simsa.classroom.students;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.classroom.files.ClassFailure;
import org.simsa.classroom.files.ClassFiles;
import org.simsa.classroom.files.PushedFiles;
import org.simsa.classroom.files.StudentLog;
import org.simsa.classroom.process.JvmOutput;
import org.simsa.classroom.process.ModuleBuild;
import org.simsa.classroom.process.StudentJvm;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps one student's projects running in that student's JVM, and brings them back when it ends. For the student's thread. */
final class StudentRuntime implements StudentJvm.JvmOwner {

    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.class");
    private static final long LONGEST_WAIT_SECONDS = 60;
    private static final long FORGIVEN_NANOS = TimeUnit.MINUTES.toNanos(5);
    private static final int MOST_FAILED_STARTS = 3;

    private final String name;
    private final Path builds;
    private final Map<String, Project> projects;
    private final StudentLog log;
    private final ClassServices services;
    private final Executor thread;
    private volatile @Nullable StudentJvm jvm;
    private volatile @Nullable ModuleBuild starting;
    private @Nullable Future<?> revival;
    private long startedAt;
    private long waitSeconds;

    /** @param projects by their folded names */
    StudentRuntime(
            String name,
            Path builds,
            Map<String, Project> projects,
            StudentLog log,
            ClassServices services,
            Executor thread) {
        this.name = name;
        this.builds = builds;
        this.projects = projects;
        this.log = log;
        this.services = services;
        this.thread = thread;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public Path builds() {
        return builds;
    }

    @Override
    public Consumer<String> output() {
        return new JvmOutput(
                log,
                () -> Stream.concat(projects.values().stream().map(project -> project.build), Stream.of(starting))
                        .flatMap(Stream::ofNullable)
                        .collect(Collectors.toMap(ModuleBuild::name, this::listedName, (one, same) -> one)));
    }

    @Override
    public void saveStore(String project, byte[] copy) throws IOException {
        Project found = projects.get(Names.fold(project));
        if (found != null) {
            found.folder.saveStore(copy);
        }
    }

    /** For any thread. */
    Optional<StudentJvm> jvm() {
        return Optional.ofNullable(jvm);
    }

    /** As the server will list it. */
    String listedName(ModuleBuild build) {
        return Names.fold(build.name()).startsWith(Names.fold(name) + ":") ? build.name() : name + ":" + build.name();
    }

    ModuleBuild compile(PushedFiles files) throws IOException {
        return services.compilers().compile(files, createBuilds());
    }

    private Path createBuilds() throws IOException {
        return ClassFiles.permit(Files.createDirectories(builds), "rwxr-xr-x");
    }

    /** Has the build serve in place of the project's running one. If it throws, that one goes on, or is brought back. */
    void replace(Project project, ModuleBuild build) throws IOException {
        StudentJvm before = jvm;
        if (before != null && before.stuck().isPresent()) {
            before.end("was restarted for a push, since it was stuck");
        }
        boolean wasAlive = before != null && before.isAlive();
        waitSeconds = 0;
        Optional<String> problem = start(project, build);
        if (problem.isPresent() && wasAlive && !requireNonNull(before).isAlive()) {
            // The code that ran before may be what ended the JVM.
            problem = start(project, build);
        }
        if (problem.isPresent()) {
            throw ClassFailure.ofCode(problem.get());
        }
    }

    private Optional<String> start(Project project, ModuleBuild build) throws IOException {
        starting = build;
        StudentJvm current = running();
        byte[] store = project.folder.store();
        Optional<String> problem =
                current.start(project.name(), build, store, services.settingsFor(listedName(build), build.name()));
        if (problem.isEmpty()) {
            ModuleBuild old = project.build;
            project.hasPage = build.pageFile("index.html").isPresent();
            project.build = build;
            project.jvm = current;
            project.problem = "";
            project.failedStarts = 0;
            if (old != null && !old.equals(build)) {
                ClassFiles.discard(old.folder());
            }
        }
        return problem;
    }

    private StudentJvm running() throws IOException {
        StudentJvm current = jvm;
        if (current != null && current.isAlive()) {
            return current;
        }
        if (current != null) {
            // Its modules' names are free once its port has closed.
            current.ended().join();
        }
        services.starts().acquireUninterruptibly();
        try {
            StudentJvm fresh = new StudentJvm(this, services.starter(), services.ports(), services.settings());
            jvm = fresh;
            startedAt = System.nanoTime();
            fresh.ended().thenAcceptAsync(reason -> onEnd(fresh, reason), thread);
            fresh.awaitStart();
            return fresh;
        } finally {
            services.starts().release();
        }
    }

    private void onEnd(StudentJvm ended, String reason) {
        if (reason.equals(StudentJvm.STOPPED)) {
            return;
        }
        LOG.warn("The JVM of {} {}", name, Printable.of(reason));
        boolean replaced = !ended.equals(jvm);
        boolean wanted = !replaced && projects.values().stream().anyMatch(Project::shouldRun);
        log.add("", "Your JVM " + reason + "." + (wanted ? " It starts again in " + reviveLater() + " s." : ""));
    }

    private long reviveLater() {
        waitSeconds = waitSeconds == 0 || System.nanoTime() - startedAt > FORGIVEN_NANOS
                ? 1
                : Math.min(2 * waitSeconds, LONGEST_WAIT_SECONDS);
        Optional.ofNullable(revival).ifPresent(planned -> planned.cancel(false));
        revival = services.timer().schedule(() -> thread.execute(this::revive), waitSeconds, TimeUnit.SECONDS);
        return waitSeconds;
    }

    /** Starts what should run and does not. */
    void revive() {
        for (Project project : projects.values()) {
            if (project.shouldRun()
                    && !project.isRunning()
                    && project.failedStarts < MOST_FAILED_STARTS
                    && !revive(project)) {
                return;
            }
        }
        endIfIdle();
    }

    /** False if the JVM has ended over it. */
    private boolean revive(Project project) {
        String problem;
        try {
            ModuleBuild build = project.build;
            if (build == null) {
                build = services.compilers().compileCurrent(project.folder, createBuilds());
                project.build = build;
            }
            problem = start(project, build).orElse("");
        } catch (IOException | ClassFailure e) {
            problem = ClassFailure.of(e).sentence();
        }
        if (problem.isEmpty()) {
            log.add(project.module(), "Version " + project.folder.description().current() + " is live again.");
            return true;
        }
        project.jvm = null;
        project.problem = problem;
        project.failedStarts++;
        log.add(
                project.module(),
                problem + (project.failedStarts < MOST_FAILED_STARTS ? "" : "\nIt stays down until the next push."));
        reviveLater();
        return jvm().map(StudentJvm::isAlive).orElse(true);
    }

    void stop(Project project) {
        StudentJvm current = project.jvm;
        if (current != null && current.stuck().isPresent()) {
            current.end("was ended to stop a module, since it was stuck");
        } else if (current != null) {
            current.stop(project.name());
        }
        project.jvm = null;
        project.problem = "";
        endIfIdle();
    }

    private void endIfIdle() {
        if (projects.values().stream().noneMatch(Project::isRunning)) {
            stopAll();
        }
    }

    void stopAll() {
        jvm().filter(StudentJvm::isAlive).ifPresent(StudentJvm::stopAll);
        jvm().ifPresent(last -> last.ended().join());
    }
}
