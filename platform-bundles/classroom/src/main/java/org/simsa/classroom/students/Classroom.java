package org.simsa.classroom.students;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.text.Normalizer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.simsa.api.StoreException;
import org.simsa.classroom.data.ClassDatabase;
import org.simsa.classroom.data.ClassDirectory;
import org.simsa.classroom.data.ClassRegister;
import org.simsa.classroom.data.StoredProject;
import org.simsa.classroom.files.ClassFailure;
import org.simsa.classroom.process.ClassThreads;
import org.simsa.classroom.process.StudentJvm;
import org.simsa.net.admin.NameOwners;
import org.simsa.spi.AdminException;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.ChildModules;
import org.simsa.spi.admin.ModuleStatus;
import org.simsa.spi.guard.Deadline;
import org.simsa.spi.guard.FileTrees;
import org.simsa.spi.routing.RoomStatus;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The students of this server. Until there is one, it has no process and no file. */
public final class Classroom implements NameOwners, ChildModules {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.class");
    private static final long RETRY_SECONDS = 2;

    /** How long the server's start waits for a database that is silent, and for a class that is being read or migrated. */
    private static final long SILENCE_SECONDS = 5;

    private static final long OPENING_SECONDS = 45;

    /** How long a stop waits for the changes that are under way, and then for the modules to store their state. */
    private static final Duration CHANGE_LIMIT = Duration.ofSeconds(4);

    private static final Duration LONGEST_STOP = Duration.ofSeconds(25);

    private final Map<String, Student> students = new ConcurrentSkipListMap<>();
    private final CompletableFuture<Void> firstAttempt = new CompletableFuture<>();
    private final Object counting = new Object();
    private final ClassOpening opening;
    private final ClassServices services;
    private volatile ClassOpening.@Nullable OpenClass open;

    private volatile String trouble = "The class is being read from the database.";

    private volatile boolean stopped;
    private volatile @Nullable ClassUpkeep upkeep;

    public Classroom(ClassOpening opening, ClassServices services) {
        this.opening = opening;
        this.services = services;
    }

    /** Reads the class in the background, for as long as that fails, and brings back what ran. Call it once the names are reserved. */
    public void open() {
        ClassThreads.named("opener")
                .newThread(() -> {
                    FileTrees.discard(opening.scratch());
                    while (!stopped && !tryToOpen()) {
                        firstAttempt.complete(null);
                        LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(RETRY_SECONDS));
                    }
                    firstAttempt.complete(null);
                })
                .start();
    }

    private boolean tryToOpen() {
        try {
            opening.find().ifPresent(this::begin);
            trouble = "";
            return true;
        } catch (IOException | RuntimeException e) {
            String before = trouble;
            trouble = "The class is off: "
                    + (e instanceof StoreException || e.getClass() == IOException.class ? e.getMessage() : e);
            if (!trouble.equals(before) && !stopped && opening.isKnownToExist()) {
                LOG.error("{}", Printable.of(trouble));
            }
            return false;
        }
    }

    private synchronized void begin(ClassOpening.OpenClass found) {
        if (stopped) {
            return;
        }
        Optional.ofNullable(upkeep).ifPresent(ClassUpkeep::close);
        upkeep = null;
        open = found;
        // A student's list of projects is only needed this once.
        found.register()
                .members()
                .forEach(member -> addStudent(
                        member, Objects.requireNonNullElse(found.projects().remove(member.id()), List.of())));
        // The module port was open before the names were known.
        disconnectAliens(students());
        students.values().stream()
                .map(student -> student.runtime().sleep().listAsleep())
                .toList()
                .forEach(CompletableFuture::join);
        revive();
    }

    private void addStudent(ClassRegister.Member member, List<StoredProject> projects) {
        ClassOpening.OpenClass found = requireNonNull(open);
        students.put(
                Names.fold(member.name()),
                new Student(
                        member,
                        projects,
                        found.logs().open(member.id()),
                        found.database(),
                        opening.scratch(),
                        services));
    }

    /** What could not start may be able to now, as after a change of the settings. */
    public synchronized void revive() {
        if (students.isEmpty() || stopped) {
            return;
        }
        ClassUpkeep running = upkeep != null
                ? upkeep
                : new ClassUpkeep(
                        students.values(), services, requireNonNull(open).database(), this::listAndCount);
        upkeep = running;
        running.reviveAll();
    }

    @Override
    public CompletionStage<Void> ready() {
        CompletableFuture<?> patience = opening.databaseAnswered()
                .copy()
                .completeOnTimeout(false, SILENCE_SECONDS, TimeUnit.SECONDS)
                .thenCompose(answered -> new CompletableFuture<Boolean>()
                        .completeOnTimeout(false, answered ? OPENING_SECONDS : 0, TimeUnit.SECONDS));
        return CompletableFuture.anyOf(firstAttempt, patience).thenRun(() -> {});
    }

    /** By student. One at a time, since an older list would look like counts that have started again. */
    private Map<Student, List<ModuleStatus>> listAndCount() {
        synchronized (counting) {
            Map<Student, List<ModuleStatus>> listed = new HashMap<>();
            services.administration().modules().stream()
                    .filter(module -> !module.hosted())
                    .forEach(module -> studentOf(module.name())
                            .ifPresent(student -> listed.computeIfAbsent(student, first -> new ArrayList<>())
                                    .add(module)));
            students.values().forEach(student -> student.countMessages(listed.getOrDefault(student, List.of())));
            return listed;
        }
    }

    public ClassServices services() {
        return services;
    }

    public ClassOpening opening() {
        return opening;
    }

    /** @throws ClassFailure unless it is known who is in the class */
    public void requireKnown() {
        if (!trouble.isEmpty()) {
            throw new ClassFailure(503, trouble);
        }
    }

    /** Why it is not known who is in the class; empty once it is. */
    String trouble() {
        return trouble;
    }

    /** As {@link ClassDatabase#isLost}. */
    boolean isLost() {
        return Optional.ofNullable(open)
                .filter(found -> found.database().isLost())
                .isPresent();
    }

    private Optional<ClassRegister> register() {
        return Optional.ofNullable(open).map(ClassOpening.OpenClass::register);
    }

    public List<Student> students() {
        return List.copyOf(students.values());
    }

    public boolean exists() {
        return !students.isEmpty();
    }

    public Optional<Student> findStudent(String name) {
        return Optional.ofNullable(students.get(Names.fold(Normalizer.normalize(name, Normalizer.Form.NFC))));
    }

    public Student student(String name) {
        return findStudent(name)
                .orElseThrow(() -> new ClassFailure(404, "There is no student " + Printable.of(name) + "."));
    }

    public List<StudentRow> rows() {
        Map<Student, List<ModuleStatus>> listed = listAndCount();
        return students.values().stream()
                .map(student -> student.row(listed.getOrDefault(student, List.of())))
                .toList();
    }

    /** A sentence, after a space, that names the students who have lately found no room to wake; or nothing. */
    public String crowding() {
        List<String> names = students.values().stream()
                .filter(student -> !student.runtime().sleep().wakeProblem().isEmpty())
                .map(Student::name)
                .toList();
        return names.isEmpty()
                ? ""
                : " A client or a push has lately found no room for: " + String.join(", ", names) + ".";
    }

    /** Returns their tokens by name. */
    public synchronized Map<String, String> add(List<String> names) throws IOException {
        requireChangeable();
        if (open == null) {
            begin(opening.create());
        }
        ClassRegister register = register().orElseThrow();
        Map<String, String> tokens = register.add(names);
        register.members().stream()
                .filter(member -> tokens.containsKey(member.name()))
                .forEach(member -> addStudent(member, List.of()));
        disconnectAliens(tokens.keySet().stream().map(this::student).toList());
        revive();
        return tokens;
    }

    private void requireChangeable() {
        requireKnown();
        if (stopped) {
            throw ClassFailure.stopping();
        }
    }

    /** Makes a class of the database this server's. */
    public synchronized void adopt(ClassDirectory.Entry entry) throws IOException {
        requireChangeable();
        if (exists()) {
            throw new ClassFailure(409, "This server has a class already, and can have only one.");
        }
        begin(opening.adopt(entry));
    }

    /** Returns the new token. What connected with the old one is disconnected; pushed modules go on. */
    public synchronized String reset(Student student) {
        String token = register().orElseThrow().reset(student.id());
        disconnectAliens(List.of(student));
        return token;
    }

    /** Returns the new token, and ends the last. */
    public String resetTeacher() {
        return register().orElseThrow().resetTeacher();
    }

    public boolean isTeachers(String token) {
        return register().filter(known -> known.isTeachers(token)).isPresent();
    }

    /** Deletes the student's work too. */
    public void remove(Student student) {
        ClassRegister register = register().orElseThrow();
        register.remove(student.id());
        students.remove(Names.fold(student.name()), student);
        student.discard();
        disconnectAliens(List.of(student));
        services.forgetRecordings(module -> module.startsWith(Names.fold(student.name()) + ":"));
        register.sweep(student.id());
    }

    /** Those with these students' prefixes that were not pushed. */
    private void disconnectAliens(List<Student> owners) {
        if (owners.isEmpty()) {
            return;
        }
        // First, since the pushed module that one stands in for is to go on.
        services.hosts().endRunsOf(owners.stream().map(Student::name).collect(Collectors.toSet()));
        for (ModuleStatus module : services.administration().modules()) {
            if (owners.stream()
                    .anyMatch(owner -> owner.owns(module) && !services.hosts().isPushed(owner.name(), module.name()))) {
                try {
                    services.administration().kill(module.mid());
                } catch (AdminException gone) {
                    LOG.debug("{} had gone already", Printable.of(module.name()), gone);
                }
            }
        }
    }

    @Override
    public boolean isUndecided(String secret) {
        return !trouble.isEmpty()
                && ClassRegister.isToken(secret)
                && (!firstAttempt.isDone() || opening.isKnownToExist());
    }

    @Override
    public boolean isToken(String secret) {
        return exists() && ClassRegister.isToken(secret);
    }

    @Override
    public Optional<String> ownerOfToken(String token) {
        return register()
                .filter(known -> isToken(token))
                .flatMap(known -> known.withToken(token))
                .map(ClassRegister.Member::name);
    }

    @Override
    public Optional<String> ownerOfModule(String name) {
        return studentOf(name).map(Student::name);
    }

    Optional<Student> studentOf(String module) {
        return findStudent(module.substring(0, Math.max(0, module.indexOf(':'))));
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
                if (student.runtime().jvm().isPresent() && !student.isAsleep()) {
                    throw new AdminException(
                            "The rooms of " + student.name() + " cannot be listed: " + failure.sentence(), failure);
                }
            }
        }
        return rooms;
    }

    @Override
    public void stopAll() {
        if (!beginStop()) {
            return;
        }
        CompletableFuture<?>[] changes =
                students.values().stream().map(Student::close).toArray(CompletableFuture<?>[]::new);
        services.awake().close();
        services.compilers().close();
        Deadline.await(CompletableFuture.allOf(changes), CHANGE_LIMIT);
        List<String> losses = stopJvms();
        services.starter().close();
        Optional.ofNullable(upkeep).ifPresent(ClassUpkeep::close);
        ClassOpening.OpenClass found = open;
        if (found != null && !found.close()) {
            LOG.warn("The last lines of the students' logs are not stored, since the database fails.");
        }
        if (!losses.isEmpty()) {
            throw new AdminException(String.join(" ", losses));
        }
    }

    private synchronized boolean beginStop() {
        boolean first = !stopped;
        stopped = true;
        return first;
    }

    /** All at once, so each has more time the more of them there are. */
    private List<String> stopJvms() {
        List<Student> awake = students.values().stream()
                .filter(student -> student.runtime().jvm().isPresent())
                .toList();
        Duration limit = Collections.min(List.of(LONGEST_STOP, StudentJvm.STOP_LIMIT.plusMillis(200L * awake.size())));
        List<CompletableFuture<List<String>>> stops = awake.stream()
                .map(student -> CompletableFuture.supplyAsync(
                        () -> student.runtime().stopJvm(limit).stream()
                                .map(loss -> student.name() + ": " + loss)
                                .toList(),
                        task -> ClassThreads.named("stop").newThread(task).start()))
                .toList();
        return stops.stream().flatMap(stop -> stop.join().stream()).toList();
    }
}
