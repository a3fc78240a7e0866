package org.simsa.classroom.students;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.carrier.orders.HostOrders;
import org.simsa.classroom.files.ClassFailure;
import org.simsa.classroom.files.ClassFiles;
import org.simsa.classroom.files.PushedFiles;
import org.simsa.classroom.files.StudentLog;
import org.simsa.classroom.process.JvmOutput;
import org.simsa.classroom.process.ModuleBuild;
import org.simsa.classroom.process.StudentJvm;
import org.simsa.spi.AdminException;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.guard.FileTrees;
import org.simsa.spi.routing.RoomStatus;
import org.simsa.spi.settings.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps one student's projects running in that student's JVM, and brings them back when it ends. For the student's thread. */
final class StudentRuntime implements StudentJvm.JvmOwner {

    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.class");
    private static final long LONGEST_WAIT_SECONDS = 60;
    private static final long FORGIVEN_NANOS = TimeUnit.MINUTES.toNanos(5);
    private static final int MOST_FAILED_STARTS = 3;

    private static final int MOST_CALLS = 100;

    private final AtomicBoolean endNoticed = new AtomicBoolean();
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
    public String owner() {
        return name;
    }

    @Override
    public boolean isPushed() {
        return true;
    }

    @Override
    public int mostCalls() {
        return MOST_CALLS;
    }

    @Override
    public String admit(String module) {
        String listed = listedName(module);
        Set<String> own = services.hosts().router().directory().modules().stream()
                .map(entry -> Names.fold(entry.name()))
                .filter(known -> known.startsWith(Names.fold(name) + ":") && !known.equals(Names.fold(listed)))
                .collect(Collectors.toSet());
        if (own.size() >= services.mostModules()) {
            throw new AdminException(name + " has all the modules that one student may have");
        }
        return listed;
    }

    @Override
    public Settings settings() {
        return services.settings();
    }

    @Override
    public Map<String, String> moduleSettings() {
        return services.settingsFor(name);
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
                        .map(ModuleBuild::name)
                        .filter(module -> !module.isEmpty())
                        .collect(Collectors.toMap(module -> module, this::listedName, (one, same) -> one)));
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
    String listedName(String module) {
        return module.isEmpty() || Names.fold(module).startsWith(Names.fold(name) + ":") ? module : name + ":" + module;
    }

    ModuleBuild compile(Project project, PushedFiles files) throws IOException {
        return services.compilers().compile(files, neighboursOf(project), createBuilds());
    }

    private List<ModuleBuild> neighboursOf(Project project) {
        return projects.values().stream()
                .filter(other -> !other.equals(project) && other.isRunning())
                .flatMap(other -> Stream.ofNullable(other.build))
                .toList();
    }

    private Path createBuilds() throws IOException {
        return ClassFiles.permit(Files.createDirectories(builds), "rwxr-xr-x");
    }

    /** Has the build serve in place of the project's running one. If it throws, that one goes on, or is brought back. */
    void replace(Project project, ModuleBuild build, StatePolicy policy) throws IOException {
        StudentJvm before = jvm;
        if (before != null && before.stuck().isPresent()) {
            before.end("was restarted for a push, since it was stuck");
        }
        boolean wasAlive = before != null && before.isAlive();
        waitSeconds = 0;
        Optional<String> problem = start(project, build, policy);
        if (problem.isPresent() && wasAlive && !requireNonNull(before).isAlive()) {
            // The code that ran before may be what ended the JVM.
            problem = start(project, build, policy);
        }
        if (problem.isPresent()) {
            throw ClassFailure.ofCode(problem.get());
        }
    }

    private Optional<String> start(Project project, ModuleBuild build, StatePolicy policy) throws IOException {
        starting = build;
        StudentJvm current = running();
        byte[] store = project.folder.store();
        Optional<String> problem = current.start(project.name(), build, store, policy);
        startedAt = System.nanoTime();
        if (problem.isPresent() && !current.equals(project.jvm)) {
            // That closes its store.
            current.stop(project.name());
        } else if (problem.isEmpty()) {
            ModuleBuild old = project.build;
            project.hasPage = build.pageFile("index.html").isPresent();
            project.build = build;
            project.jvm = current;
            project.problem = "";
            project.failedStarts = 0;
            if (old != null && !old.equals(build)) {
                FileTrees.discard(old.folder());
            }
        }
        return problem;
    }

    private StudentJvm running() throws IOException {
        StudentJvm current = jvm;
        if (current != null && current.isAlive()) {
            return current;
        }

        services.starts().acquireUninterruptibly();
        try {
            StudentJvm fresh = new StudentJvm(this, services.starter(), services.hosts());
            jvm = fresh;
            fresh.ended().thenAcceptAsync(reason -> onEnd(fresh, reason), thread);
            fresh.configure();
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

    /** Plans a new start for the modules that were stopped for a fault. For any thread. */
    void noticeEndedModules() {
        projects.values().stream()
                .filter(Project::hasEnded)
                .findFirst()
                .filter(ended -> !endNoticed.getAndSet(true))
                .ifPresent(ended ->
                        thread.execute(() -> log.add(ended.module(), "It starts again in " + reviveLater() + " s.")));
    }

    /** Starts what should run and does not. */
    void revive() {
        Map<Project, String> due = new LinkedHashMap<>();
        projects.values().stream()
                .filter(project -> project.shouldRun() && project.failedStarts < MOST_FAILED_STARTS)
                .filter(project -> !project.isRunning() || project.hasEnded())
                .forEach(project -> due.put(project, ""));
        // One that has failed may only lack the packages or the services of one that starts after it.
        for (boolean again = true; again; ) {
            again = false;
            for (Project project : List.copyOf(due.keySet())) {
                String problem = revive(project);
                due.put(project, problem);
                if (problem.isEmpty()) {
                    due.remove(project);
                    again |= requireNonNull(project.build).needsFramework();
                } else if (jvm().filter(current -> !current.isAlive()).isPresent()) {
                    noteFailure(project, problem);
                    endNoticed.set(false);
                    return;
                }
            }
        }
        due.forEach(this::noteFailure);
        endNoticed.set(false);
        endIfIdle();
    }

    /** Returns why it does not start; empty if it does. */
    private String revive(Project project) {
        try {
            ModuleBuild build = project.build;
            if (build == null) {
                build = services.compilers().compileCurrent(project.folder, neighboursOf(project), createBuilds());
                project.build = build;
            }
            project.jvm = null;
            String problem =
                    start(project, build, StatePolicy.KEEP_UNLESS_STUCK).orElse("");
            if (problem.isEmpty()) {
                log.add(
                        project.module(),
                        "Version " + project.folder.description().current() + " is live again.");
            }
            return problem;
        } catch (IOException | ClassFailure e) {
            return ClassFailure.of(e).sentence();
        }
    }

    private void noteFailure(Project project, String problem) {
        project.jvm = null;
        project.problem = problem;
        project.failedStarts++;
        log.add(
                project.module(),
                problem + (project.failedStarts < MOST_FAILED_STARTS ? "" : "\nIt stays down until the next push."));
        reviveLater();
    }

    /**
     * Asks the JVM about a project. For one that does not run, the JVM opens its store, and is started if need be.
     *
     * @param question is given the name that the module has in that JVM
     */
    <T> T ask(Project project, BiFunction<HostOrders, String, T> question) throws IOException {
        if (project.build == null) {
            project.build = services.compilers().compileCurrent(project.folder, neighboursOf(project), createBuilds());
        }
        String module = project.build.name();
        if (project.isRunning()) {
            return requireNonNull(project.jvm).ask(host -> question.apply(host, module));
        }
        byte[] store = project.folder.store();
        StudentJvm current = running();
        try {
            return current.ask(host -> {
                host.open(project.name(), module, store);
                return question.apply(host, module);
            });
        } finally {
            current.stop(project.name());
            endIfIdle();
        }
    }

    /** The rooms of the modules that run, by their listed names. For any thread. */
    Map<String, List<RoomStatus>> rooms() {
        Map<String, List<RoomStatus>> rooms = new TreeMap<>();
        jvm().filter(StudentJvm::isAlive)
                .ifPresent(current ->
                        current.ask(HostOrders::rooms).forEach((module, its) -> rooms.put(listedName(module), its)));
        return rooms;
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
