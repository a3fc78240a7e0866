package org.simsa.classroom.students;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.simsa.carrier.orders.HostOrders;
import org.simsa.classroom.data.ClassDatabase;
import org.simsa.classroom.data.ClassRegister;
import org.simsa.classroom.data.KeptVersion;
import org.simsa.classroom.data.StoredProject;
import org.simsa.classroom.data.StudentLog;
import org.simsa.classroom.files.ClassFailure;
import org.simsa.classroom.files.PushedFiles;
import org.simsa.classroom.process.StudentJvm;
import org.simsa.settings.catalogue.ClassSettings;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.ChildModules;
import org.simsa.spi.admin.ModuleStatus;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.guard.FileTrees;

/** One student's projects and log, and the requests that change them. Callable from any thread but the router's. */
public final class Student {
    private final Map<String, Project> projects = new ConcurrentSkipListMap<>();
    private final Map<Integer, Long> messagesByMid = new HashMap<>();
    private final long id;
    private final String name;
    private final ClassDatabase database;
    private final StudentTurns turns;
    private final StudentParts parts;
    private final StudentRuntime runtime;
    private long messages;

    /** @param scratch a folder whose content need not outlast the server */
    Student(
            ClassRegister.Member member,
            List<StoredProject> stored,
            StudentLog log,
            ClassDatabase database,
            Path scratch,
            ClassServices services) {
        this.id = member.id();
        this.name = member.name();
        this.database = database;
        turns = new StudentTurns(name, () -> runtime().leavePlaceIfUnused());
        parts = new StudentParts(name, projects, log, scratch.resolve("builds-" + id), turns, services);
        runtime = new StudentRuntime(parts);
        stored.forEach(
                each -> projects.put(Names.fold(each.description().name()), new Project(each, name, parts.builds())));
    }

    /**
     * Passes the settings on, and tries again what was given up. Starts what should run if there is room for that, and
     * otherwise only has it compiled.
     */
    CompletableFuture<Void> revive() {
        return turns.execute(() -> {
            projects.values().forEach(project -> project.failedStarts = 0);
            runtime.jvm().ifPresent(StudentJvm::configure);
            if (!runtime.revive(AwakeStudents.Need.NONE)) {
                parts.compileMissing(project -> project.problem.isEmpty());
                runtime.sleep().list();
            }
        });
    }

    /** Completes with whether there was room to try the push that is waiting. */
    CompletableFuture<Boolean> tryStoredPush() {
        return turns.execute(() -> runtime.revive(AwakeStudents.Need.STORED_PUSH))
                .thenApply(done -> !isAsleep());
    }

    long id() {
        return id;
    }

    public String name() {
        return name;
    }

    public StudentLog log() {
        return parts.log();
    }

    StudentRuntime runtime() {
        return runtime;
    }

    boolean isAsleep() {
        return runtime.sleep().isAsleep();
    }

    /** The time of the newest version, in ISO 8601; empty if there is none. */
    String lastPush() {
        return projects.values().stream()
                .flatMap(project -> project.stored.description().versions().stream())
                .map(KeptVersion::time)
                .max(Comparator.naturalOrder())
                .orElse("");
    }

    public ChildModules.Child module(String project) {
        return new PushedModule(this, find(project));
    }

    /** The listed name of the project's module. Without such a project, it may be a module under {@code simsa run}. */
    public String moduleName(String wanted) {
        String own = Names.fold(wanted).startsWith(Names.fold(name) + ":") ? wanted : name + ":" + wanted;
        return Optional.ofNullable(projects.get(Names.fold(wanted)))
                .map(Project::module)
                .filter(module -> !module.isEmpty())
                .orElse(own);
    }

    /** As {@link StudentRuntime#ask}. */
    <T> CompletableFuture<T> ask(Project project, BiFunction<HostOrders, String, T> question) {
        return turns.ask(() -> runtime.ask(project, question));
    }

    public List<StoredProject> projects() {
        return projects.values().stream().map(project -> project.stored).toList();
    }

    public StoredProject project(String wanted) {
        return find(wanted).stored;
    }

    private Project find(String wanted) {
        return Optional.ofNullable(projects.get(Names.fold(wanted)))
                .or(() -> withModule(wanted))
                .orElseThrow(() -> new ClassFailure(404, name + " has no project " + Printable.of(wanted) + "."));
    }

    Optional<Project> withModule(String module) {
        return parts.withModule(module);
    }

    private interface Change {
        void run() throws IOException;
    }

    private CompletableFuture<Void> inTurn(Change change) {
        return turns.ask(() -> {
                    change.run();
                    return true;
                })
                .thenRun(() -> {});
    }

    private Deployment deployment(Project project, StatePolicy policy) {
        return new Deployment(parts, runtime, project, policy);
    }

    /** Completes as {@link Deployment#push} returns, or fails with a {@link ClassFailure}. So do the other changes. */
    public CompletableFuture<Void> push(String projectName, PushedFiles files) {
        Instant received = Instant.now();
        return inTurn(() -> {
            String noSandbox = parts.services().starter().problem();
            if (!noSandbox.isEmpty()) {
                throw new ClassFailure(503, noSandbox);
            }
            Project project = projects.containsKey(Names.fold(projectName)) ? find(projectName) : create(projectName);
            try {
                deployment(project, StatePolicy.KEEP_UNLESS_STUCK).push(files, received);
            } finally {
                if (!project.stored.description().refusal().isEmpty()) {
                    projects.put(Names.fold(projectName), project);
                }
            }
        });
    }

    /** It is one of the student's projects once the database has it. */
    private Project create(String projectName) {
        int most = parts.services().settings().get(ClassSettings.PROJECTS);
        if (projects.size() >= most) {
            throw new ClassFailure(409, "A student may have " + most + " projects (class.projects). Delete one first.");
        }
        return new Project(StoredProject.create(database, id, projectName), name, parts.builds());
    }

    /** Completes with whether the project had a refused push, which serves now that the state is dropped. */
    CompletableFuture<Boolean> retryWithoutState(Project project) {
        return turns.ask(() -> {
            if (project.stored.description().stopped()) {
                return false;
            }
            // Otherwise the push would only be stored, and would meet the state again when it is tried.
            runtime.requirePlace();
            return deployment(project, StatePolicy.DROP).retryRefused();
        });
    }

    /** It also starts a stopped project. Later versions are kept, and so are the files of a refused push. */
    public CompletableFuture<Void> rollback(String projectName, long version) {
        return inTurn(() ->
                deployment(find(projectName), StatePolicy.KEEP_UNLESS_STUCK).select(version));
    }

    /** Starts the current version. A project that has none is given another try with its refused push. */
    public CompletableFuture<Void> start(String projectName) {
        return inTurn(() -> {
            Project project = find(projectName);
            Deployment deployment = deployment(project, StatePolicy.KEEP_UNLESS_STUCK);
            if (project.stored.description().current() > 0) {
                deployment.select(project.stored.description().current());
            } else {
                project.stored.setStopped(false);
                deployment.retryRefused();
            }
        });
    }

    /** It stays stopped, across restarts too, until a push or a rollback. */
    public CompletableFuture<Void> stop(String projectName, String byWhom) {
        return inTurn(() -> {
            Project project = find(projectName);
            project.stored.setStopped(true);
            runtime.stop(project);
            log().add(project.module(), project.name() + " was stopped by " + byWhom + ".");
        });
    }

    public CompletableFuture<Void> delete(String projectName) {
        return inTurn(() -> {
            Project project = find(projectName);
            project.stored.delete();
            projects.remove(Names.fold(project.name()));
            runtime.stop(project);
            parts.services().forgetRecordings(Names.fold(project.module())::equals);
            project.change(() -> {}, null);
            log().add(project.module(), project.name() + " was deleted.");
        });
    }

    boolean owns(ModuleStatus module) {
        return !module.hosted() && Names.fold(module.name()).startsWith(Names.fold(name) + ":");
    }

    /** The router counts from 0 each time that a module registers. */
    synchronized void countMessages(List<ModuleStatus> own) {
        Map<Integer, Long> before = new HashMap<>(messagesByMid);
        messagesByMid.clear();
        own.forEach(module -> {
            long now = module.traffic().received() + module.traffic().delivered();
            long last = before.getOrDefault(module.mid(), 0L);
            messages += now < last ? now : now - last;
            messagesByMid.put(module.mid(), now);
        });
    }

    public StudentRow row() {
        return row(ownModules());
    }

    private List<ModuleStatus> ownModules() {
        return parts.services().administration().modules().stream()
                .filter(this::owns)
                .toList();
    }

    /** What the teacher should know besides the states of the projects. */
    List<String> problems() {
        return Stream.concat(
                        projects.values().stream().flatMap(project -> project.stateProblem().stream()),
                        Stream.of(runtime.sleep().wakeProblem()).filter(sentence -> !sentence.isEmpty()))
                .toList();
    }

    /** @param own the listed modules that have this student's prefix */
    StudentRow row(List<ModuleStatus> own) {
        List<ProjectRow> rows =
                projects.values().stream().map(project -> row(project, own)).toList();
        // A module under "simsa run" counts too.
        ProjectRow.Activity state = Stream.concat(
                        rows.stream().map(ProjectRow::state), own.stream().map(module -> ProjectRow.Activity.LIVE))
                .max(Comparator.naturalOrder())
                .orElse(ProjectRow.Activity.STOPPED);
        long memory = runtime.jvm().map(StudentJvm::memory).orElse(0L);
        return new StudentRow(
                name,
                state,
                own.stream().mapToInt(ModuleStatus::clients).sum(),
                memory,
                messageTotal(),
                rows.stream().anyMatch(ProjectRow::asleep),
                rows);
    }

    private ProjectRow row(Project project, List<ModuleStatus> own) {
        return project.row(own, isAsleep(), runtime.sleep().wakeProblem());
    }

    private synchronized long messageTotal() {
        return messages;
    }

    public ProjectRow row(String projectName) {
        return row(find(projectName), ownModules());
    }

    /** No further change begins. Completes when the one under way has ended. */
    CompletableFuture<?> close() {
        return turns.close();
    }

    /** Returns when nothing more will be written for the student. The modules are unlisted, and their state is not stored. */
    void discard() {
        runtime.jvm().ifPresent(jvm -> jvm.kill(StudentJvm.STOPPED));
        close().join();
        runtime.jvm().ifPresent(jvm -> jvm.end(StudentJvm.STOPPED));
        runtime.leavePlaceIfUnused();
        runtime.sleep().list();
        log().close();
        FileTrees.discard(parts.builds());
    }
}
