package org.simsa.classroom.students;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.simsa.carrier.orders.HostOrders;
import org.simsa.classroom.files.ClassFailure;
import org.simsa.classroom.files.ClassRegister;
import org.simsa.classroom.files.ProjectFolder;
import org.simsa.classroom.files.PushedFiles;
import org.simsa.classroom.files.StudentLog;
import org.simsa.classroom.process.ClassThreads;
import org.simsa.classroom.process.ModuleBuild;
import org.simsa.classroom.process.StudentJvm;
import org.simsa.settings.catalogue.ClassSettings;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.ChildModules;
import org.simsa.spi.admin.ModuleStatus;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.guard.FileTrees;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One student's projects and log. Changes run one after another on a thread of the student's own, and hold up no other. */
public final class Student {

    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.class");
    private static final int MOST_WAITING = 4;

    /** A project's versions together may be this many times as large as one push. */
    private static final int VERSIONS_SIZE = 4;

    private interface Change {
        void run() throws IOException;
    }

    private interface Question<T> {
        T answer() throws IOException;
    }

    private final Map<String, Project> projects = new ConcurrentSkipListMap<>();
    private final ThreadPoolExecutor thread = ClassThreads.pool("student", 1, Integer.MAX_VALUE);
    private final Semaphore waiting = new Semaphore(MOST_WAITING);
    private final StudentLog log = new StudentLog();
    private final Map<Integer, Long> messagesByMid = new HashMap<>();
    private final long id;
    private final String name;
    private final Path folder;
    private final ClassServices services;
    private final StudentRuntime runtime;
    private volatile boolean closed;
    private volatile String damage = "";
    private long messages;

    Student(ClassRegister.Member member, Path classFolder, ClassServices services) {
        this.id = member.id();
        this.name = member.name();
        this.folder = classFolder.resolve("students/" + id);
        this.services = services;
        Executor whileOpen = task -> thread.execute(() -> {
            if (!closed) {
                task.run();
            }
        });
        runtime = new StudentRuntime(name, classFolder.resolve("run/builds-" + id), projects, log, services, whileOpen);
    }

    /** Reads the student's files. A damaged project is left as it is, and reported. */
    void load() {
        File[] found = Objects.requireNonNullElse(
                folder.resolve("projects").toFile().listFiles(File::isDirectory), new File[0]);
        for (File each : found) {
            try {
                ProjectFolder.load(each.toPath())
                        .ifPresent(loaded ->
                                projects.put(Names.fold(loaded.description().name()), new Project(loaded)));
            } catch (IOException e) {
                damage = String.valueOf(e.getMessage());
            }
        }
        try {
            log.load(folder.resolve("log.json"));
        } catch (IOException e) {
            LOG.warn("The earlier log of {} is lost: {}", name, e.getMessage());
        }
    }

    /** Passes the settings on, starts what should run and does not, and tries again what was given up. */
    void revive() {
        thread.execute(() -> {
            projects.values().forEach(project -> project.failedStarts = 0);
            if (!closed) {
                jvm().filter(StudentJvm::isAlive).ifPresent(StudentJvm::configure);
                runtime.revive();
            }
        });
    }

    long id() {
        return id;
    }

    public String name() {
        return name;
    }

    public StudentLog log() {
        return log;
    }

    String damage() {
        return damage;
    }

    StudentRuntime runtime() {
        return runtime;
    }

    public ChildModules.Child module(String project) {
        return new PushedModule(this, find(project));
    }

    /** As {@link StudentRuntime#ask}. */
    <T> CompletableFuture<T> ask(Project project, BiFunction<HostOrders, String, T> question) {
        return answerInTurn(() -> runtime.ask(project, question));
    }

    Optional<StudentJvm> jvm() {
        return runtime.jvm();
    }

    public List<ProjectFolder> projects() {
        return projects.values().stream().map(project -> project.folder).toList();
    }

    public ProjectFolder project(String wanted) {
        return find(wanted).folder;
    }

    private Project find(String wanted) {
        return Optional.ofNullable(projects.get(Names.fold(wanted)))
                .or(() -> withModule(wanted))
                .orElseThrow(() -> new ClassFailure(404, name + " has no project " + Printable.of(wanted) + "."));
    }

    Optional<Project> withModule(String module) {
        return projects.values().stream()
                .filter(project ->
                        !module.isEmpty() && Names.fold(project.module()).equals(Names.fold(module)))
                .findFirst();
    }

    private CompletableFuture<Void> inTurn(Change change) {
        return answerInTurn(() -> {
                    change.run();
                    return true;
                })
                .thenRun(() -> {});
    }

    private <T> CompletableFuture<T> answerInTurn(Question<T> question) {
        if (!waiting.tryAcquire()) {
            throw new ClassFailure(429, name + " has " + MOST_WAITING + " changes under way already. Wait for them.");
        }
        return CompletableFuture.supplyAsync(
                () -> {
                    try {
                        if (closed) {
                            throw new ClassFailure(503, "The server is stopping, or " + name + " has been removed.");
                        }
                        return question.answer();
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    } finally {
                        waiting.release();
                    }
                },
                thread);
    }

    /** Completes when the files serve, or fails with a {@link ClassFailure}. So do the other changes. */
    public CompletableFuture<Void> push(String projectName, PushedFiles files) {
        return inTurn(() -> {
            String noSandbox = services.starter().problem();
            if (!noSandbox.isEmpty()) {
                throw new ClassFailure(503, noSandbox);
            }
            boolean isNew = !projects.containsKey(Names.fold(projectName));
            Project project = isNew ? create(projectName) : find(projectName);
            project.folder.beginPush(files);
            projects.put(Names.fold(projectName), project);
            tryPush(project, files, StatePolicy.KEEP_UNLESS_STUCK);
        });
    }

    private void tryPush(Project project, PushedFiles files, StatePolicy policy) throws IOException {
        try {
            String module = deploy(project, files, policy);
            project.folder.acceptPush(
                    files, module, VERSIONS_SIZE * services.settings().get(ClassSettings.PROJECT_SIZE));
        } catch (ClassFailure | IOException e) {
            ClassFailure failure = ClassFailure.of(e);
            refuse(project, failure);
            throw failure;
        }
        wentLive(project);
    }

    /** Completes with whether the project had a refused push, which serves now that the state is dropped. */
    CompletableFuture<Boolean> retryWithoutState(Project project) {
        return answerInTurn(() -> retryRefused(project, StatePolicy.DROP));
    }

    private boolean retryRefused(Project project, StatePolicy policy) throws IOException {
        Optional<PushedFiles> files =
                project.folder.description().stopped() ? Optional.empty() : project.folder.refused();
        try {
            if (files.isPresent()) {
                tryPush(project, files.get(), policy);
            }
            return files.isPresent();
        } catch (ClassFailure refusedAgain) {
            return false;
        }
    }

    private Project create(String projectName) throws IOException {
        int most = services.settings().get(ClassSettings.PROJECTS);
        if (projects.size() >= most) {
            throw new ClassFailure(409, "A student may have " + most + " projects (class.projects). Delete one first.");
        }
        ProjectFolder created = ProjectFolder.create(folder.resolve("projects"), projectName);
        // This throws rather than write over a project that could not be read.
        return new Project(ProjectFolder.load(folder.resolve("projects").resolve(Names.fold(projectName)))
                .orElse(created));
    }

    private void refuse(Project project, ClassFailure failure) throws IOException {
        if (failure.details().containsKey("project")
                && project.folder.description().current() == 0) {
            remove(project);
        } else {
            project.folder.refusePush(failure.sentence());
            log.add(project.module(), "The push of " + project.name() + " was refused. " + failure.sentence());
        }
        runtime.revive();
    }

    /** Returns the module's listed name; empty for a library or a service. */
    private String deploy(Project project, PushedFiles files, StatePolicy policy) throws IOException {
        ModuleBuild build = runtime.compile(project, files);
        String module = runtime.listedName(build.name());
        try {
            Names.problemWithName(module).filter(rule -> !module.isEmpty()).ifPresent(rule -> {
                throw ClassFailure.ofCode(
                        "With your prefix the module is named " + Printable.of(module) + ", and a name " + rule + ".");
            });
            withModule(module).filter(other -> !other.equals(project)).ifPresent(other -> {
                throw new ClassFailure(
                        422,
                        "Your project " + other.name() + " has a module " + Printable.of(module)
                                + " already. Push to that project, or change the name in @ModuleInfo.",
                        Map.of("errors", List.of(), "project", other.name()));
            });
            runtime.replace(project, build, policy);
        } catch (ClassFailure failure) {
            FileTrees.discard(build.folder());
            throw failure;
        }
        return module;
    }

    private void wentLive(Project project) throws IOException {
        log.add(
                project.module(),
                "Version " + project.folder.description().current() + " of " + project.name() + " is live.");
        if (requireNonNull(project.build).needsFramework()) {
            // The others may have been waiting for its packages or its services.
            for (Project other : projects.values()) {
                other.failedStarts = 0;
                retryRefused(other, StatePolicy.KEEP_UNLESS_STUCK);
            }
        }
        runtime.revive();
    }

    /** It also starts a stopped project. Later versions are kept. */
    public CompletableFuture<Void> rollback(String projectName, long version) {
        return inTurn(() -> {
            Project project = find(projectName);
            try {
                project.folder.select(
                        version, deploy(project, project.folder.files(version), StatePolicy.KEEP_UNLESS_STUCK));
            } catch (ClassFailure failure) {
                runtime.revive();
                throw failure;
            }
            wentLive(project);
        });
    }

    /** It stays stopped, across restarts too, until a push or a rollback. */
    public CompletableFuture<Void> stop(String projectName, String byWhom) {
        return inTurn(() -> {
            Project project = find(projectName);
            project.folder.markStopped();
            runtime.stop(project);
            log.add(project.module(), project.name() + " was stopped by " + byWhom + ".");
        });
    }

    public CompletableFuture<Void> delete(String projectName) {
        return inTurn(() -> {
            Project project = find(projectName);
            runtime.stop(project);
            remove(project);
            log.add(project.module(), project.name() + " was deleted.");
        });
    }

    private void remove(Project project) throws IOException {
        project.folder.delete();
        projects.remove(Names.fold(project.name()));
        Optional.ofNullable(project.build).ifPresent(build -> FileTrees.discard(build.folder()));
    }

    boolean owns(ModuleStatus module) {
        return !module.hosted() && Names.fold(module.name()).startsWith(Names.fold(name) + ":");
    }

    /** The router counts from 0 each time that a module registers. */
    synchronized void countMessages(List<ModuleStatus> listed) {
        Map<Integer, Long> before = new HashMap<>(messagesByMid);
        messagesByMid.clear();
        listed.stream().filter(this::owns).forEach(module -> {
            long now = module.traffic().received() + module.traffic().delivered();
            long last = before.getOrDefault(module.mid(), 0L);
            messages += now < last ? now : now - last;
            messagesByMid.put(module.mid(), now);
        });
    }

    public StudentRow row() {
        return row(services.administration().modules());
    }

    List<String> stateProblems() {
        return projects.values().stream()
                .flatMap(project -> project.stateProblem().stream())
                .toList();
    }

    StudentRow row(List<ModuleStatus> listed) {
        List<ProjectRow> rows =
                projects.values().stream().map(project -> project.row(listed)).toList();
        List<ModuleStatus> own = listed.stream().filter(this::owns).toList();
        // A module under "simsa run" counts too.
        ProjectRow.Activity state = Stream.concat(
                        rows.stream().map(ProjectRow::state), own.stream().map(module -> ProjectRow.Activity.LIVE))
                .max(Comparator.naturalOrder())
                .orElse(ProjectRow.Activity.STOPPED);
        long memory = jvm().map(StudentJvm::memory).orElse(0L);
        return new StudentRow(
                name, state, own.stream().mapToInt(ModuleStatus::clients).sum(), memory, messageTotal(), rows);
    }

    private synchronized long messageTotal() {
        return messages;
    }

    public ProjectRow row(String projectName) {
        return find(projectName).row(services.administration().modules());
    }

    /** Stops the modules, which store their state, and then the JVM. */
    CompletableFuture<Void> close() {
        closed = true;
        return CompletableFuture.runAsync(
                () -> {
                    runtime.stopAll();
                    try {
                        if (Files.exists(folder)) {
                            log.save(folder.resolve("log.json"));
                        }
                    } catch (IOException e) {
                        LOG.warn("The log of {} is not kept: {}", name, e.toString());
                    }
                },
                thread);
    }

    /** After {@link #close}. */
    void deleteFiles() throws IOException {
        FileTrees.delete(folder);
        FileTrees.discard(runtime.builds());
    }
}
