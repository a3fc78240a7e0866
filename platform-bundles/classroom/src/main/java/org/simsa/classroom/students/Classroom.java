package org.simsa.classroom.students;

import java.io.IOException;
import java.nio.file.Path;
import java.text.Normalizer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.classroom.files.ClassFailure;
import org.simsa.classroom.files.ClassRegister;
import org.simsa.classroom.process.ModuleBuild;
import org.simsa.classroom.process.ProcessUsage;
import org.simsa.classroom.process.StudentJvm;
import org.simsa.net.admin.NameOwners;
import org.simsa.net.admin.UntrustedPages;
import org.simsa.spi.AdminException;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.ChildModules;
import org.simsa.spi.admin.HealthCheck;
import org.simsa.spi.admin.ModuleStatus;
import org.simsa.spi.guard.Deadline;
import org.simsa.spi.guard.FileTrees;
import org.simsa.spi.routing.RoomStatus;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The students of this server. Until there is one, it has no thread, no process and no file. */
public final class Classroom implements NameOwners, UntrustedPages, HealthCheck, ChildModules {

    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.class");
    private static final Duration STOP_LIMIT = Duration.ofSeconds(10);

    private final Map<String, Student> students = new ConcurrentSkipListMap<>();
    private final Object counting = new Object();
    private final Path folder;
    private final ClassServices services;
    private final ClassRegister register;
    private volatile String damage = "";
    private @Nullable Future<?> checks;
    private boolean stopped;

    public Classroom(Path folder, ClassServices services) {
        this.folder = folder;
        this.services = services;
        this.register = new ClassRegister(folder);
        FileTrees.discard(folder.resolve("run"));
        try {
            register.load();
        } catch (IOException e) {
            damage = "The class is off: " + e.getMessage();
            LOG.error("{}", damage);
        }
        register.members().forEach(this::loadStudent);
    }

    private void loadStudent(ClassRegister.Member member) {
        Student student = new Student(member, folder, services);
        student.load();
        students.put(Names.fold(member.name()), student);
    }

    /** Brings back what ran before. Call it once the names are reserved. */
    public synchronized void open() {
        if (students.isEmpty()) {
            return;
        }
        long tick = StudentJvm.TICK.toMillis();
        if (checks == null) {
            checks = services.timer().scheduleWithFixedDelay(this::check, tick, tick, TimeUnit.MILLISECONDS);
            services.timer().execute(services.starter()::problem);
        }
        students.values().forEach(Student::revive);
    }

    private void check() {
        try {
            services.compilers().endIdle();
            List<StudentJvm> running = students.values().stream()
                    .flatMap(student -> student.jvm().stream())
                    .filter(StudentJvm::isAlive)
                    .toList();
            Map<Long, ProcessUsage> usage = running.isEmpty() ? Map.of() : ProcessUsage.ofChildren();
            for (StudentJvm jvm : running) {
                jvm.check(usage);
                if (!jvm.isSandboxed() && services.starter().wantsSandbox()) {
                    jvm.kill("was ended, since a sandbox is required now");
                }
            }
            students.values().forEach(student -> student.runtime().noticeEndedModules());
            listAndCount();
        } catch (RuntimeException e) {
            // An exception would end the checks for good.
            LOG.warn("A check of the students' JVMs failed", e);
        }
    }

    /** One at a time, since an older list would look like counts that have started again. */
    private List<ModuleStatus> listAndCount() {
        synchronized (counting) {
            List<ModuleStatus> listed = services.administration().modules();
            students.values().forEach(student -> student.countMessages(listed));
            return listed;
        }
    }

    public ClassServices services() {
        return services;
    }

    public ClassRegister register() {
        return register;
    }

    public List<Student> students() {
        return List.copyOf(students.values());
    }

    public boolean exists() {
        return !students.isEmpty();
    }

    public Student student(String name) {
        return register.named(name)
                .map(member -> students.get(Names.fold(member.name())))
                .orElseThrow(() -> new ClassFailure(404, "There is no student " + Printable.of(name) + "."));
    }

    public List<StudentRow> rows() {
        List<ModuleStatus> listed = listAndCount();
        return students.values().stream().map(student -> student.row(listed)).toList();
    }

    /** Returns their tokens by name. */
    public synchronized Map<String, String> add(List<String> names) throws IOException {
        if (!damage.isEmpty() || stopped) {
            throw new ClassFailure(503, stopped ? "The server is stopping." : damage);
        }
        Map<String, String> tokens = register.add(names);
        register.members().stream()
                .filter(member -> tokens.containsKey(member.name()))
                .forEach(this::loadStudent);
        disconnectAliens(tokens.keySet().stream().map(this::student).toList());
        open();
        return tokens;
    }

    /** Returns the new token. What connected with the old one is disconnected; pushed modules go on. */
    public synchronized String reset(Student student) throws IOException {
        String token = register.reset(student.id());
        disconnectAliens(List.of(student));
        return token;
    }

    /** Deletes the student's work too. */
    public void remove(Student student) throws IOException {
        register.remove(student.id());
        student.close().join();
        students.remove(Names.fold(student.name()), student);
        disconnectAliens(List.of(student));
        student.deleteFiles();
    }

    /** Those with these students' prefixes that were not pushed. */
    public void disconnectAliens(List<Student> owners) {
        // First, since the pushed module that one stands in for is to go on.
        owners.forEach(owner -> services.hosts().endRunsOf(owner.name()));
        for (ModuleStatus module : owners.isEmpty()
                ? List.<ModuleStatus>of()
                : services.administration().modules()) {
            if (owners.stream()
                    .anyMatch(owner -> owner.owns(module)
                            && owner.withModule(module.name())
                                    .filter(Project::isRunning)
                                    .isEmpty())) {
                try {
                    services.administration().kill(module.mid());
                } catch (AdminException gone) {
                    LOG.debug("{} had gone already", Printable.of(module.name()), gone);
                }
            }
        }
    }

    @Override
    public boolean isToken(String secret) {
        return exists() && ClassRegister.isToken(secret);
    }

    @Override
    public Optional<String> ownerOfToken(String token) {
        return isToken(token) ? register.withToken(token).map(ClassRegister.Member::name) : Optional.empty();
    }

    @Override
    public Optional<String> ownerOfModule(String name) {
        return studentOf(name).map(Student::name);
    }

    private Optional<Student> studentOf(String module) {
        String prefix = module.substring(0, Math.max(0, module.indexOf(':')));
        return Optional.ofNullable(students.get(Names.fold(Normalizer.normalize(prefix, Normalizer.Form.NFC))));
    }

    @Override
    public int mostModules() {
        return services.mostModules();
    }

    @Override
    public Optional<Child> named(String module) {
        return studentOf(module)
                .flatMap(student -> student.withModule(module).map(project -> new PushedModule(student, project)));
    }

    @Override
    public Map<String, List<RoomStatus>> rooms() {
        Map<String, List<RoomStatus>> rooms = new TreeMap<>();
        for (Student student : students.values()) {
            try {
                rooms.putAll(student.runtime().rooms());
            } catch (ClassFailure failure) {
                if (student.jvm().filter(StudentJvm::isAlive).isPresent()) {
                    throw new AdminException(
                            "The rooms of " + student.name() + " cannot be listed: " + failure.sentence(), failure);
                }
            }
        }
        return rooms;
    }

    private Optional<Project> running(String module) {
        return studentOf(module).flatMap(student -> student.withModule(module)).filter(Project::isRunning);
    }

    @Override
    public boolean hasPage(String module) {
        return running(module).filter(project -> project.hasPage).isPresent();
    }

    @Override
    public Optional<byte[]> file(String module, String path) throws IOException {
        ModuleBuild build = running(module).map(project -> project.build).orElse(null);
        return build == null ? Optional.empty() : build.pageFile(path);
    }

    /** A student's failing module is listed, and leaves the server ready. */
    @Override
    public List<Problem> problems() {
        List<Problem> problems = new ArrayList<>();
        Stream.of(damage, exists() ? services.starter().knownProblem() : "")
                .filter(sentence -> !sentence.isEmpty())
                .forEach(sentence -> problems.add(new Problem("class", "class", sentence, false)));
        for (Student student : students.values()) {
            if (!student.damage().isEmpty()) {
                problems.add(new Problem("class", student.name(), student.damage(), false));
            }
            student.stateProblems()
                    .forEach(sentence -> problems.add(new Problem("class", student.name(), sentence, false)));
            student.row(List.of()).projects().stream()
                    .filter(row -> row.state().compareTo(ProjectRow.Activity.FAILING) >= 0)
                    .forEach(row -> problems.add(new Problem(
                            "class",
                            student.name(),
                            "the project " + row.project() + " is "
                                    + row.state().word() + "; 'class log " + student.name() + "' says why.",
                            false)));
        }
        return problems;
    }

    @Override
    public synchronized void stopAll() {
        if (stopped) {
            return;
        }
        stopped = true;
        Optional.ofNullable(checks).ifPresent(planned -> planned.cancel(false));
        CompletableFuture<?>[] closing =
                students.values().stream().map(Student::close).toArray(CompletableFuture<?>[]::new);
        services.compilers().close();
        Deadline.await(CompletableFuture.allOf(closing), STOP_LIMIT);
        services.starter().close();
        students.values()
                .forEach(student ->
                        student.jvm().filter(StudentJvm::isAlive).ifPresent(jvm -> jvm.kill(StudentJvm.STOPPED)));
    }
}
