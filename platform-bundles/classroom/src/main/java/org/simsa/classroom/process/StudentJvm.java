package org.simsa.classroom.process;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.simsa.api.StoreException;
import org.simsa.carrier.orders.HostOrders;
import org.simsa.carrier.orders.HostReports;
import org.simsa.carrier.server.HostRights;
import org.simsa.carrier.server.RemoteHost;
import org.simsa.carrier.server.RemoteHosts;
import org.simsa.classroom.data.ProjectStore;
import org.simsa.classroom.data.StudentLog;
import org.simsa.classroom.files.ClassFailure;
import org.simsa.settings.catalogue.ClassSettings;
import org.simsa.spi.AdminException;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.routing.Refusal;
import org.simsa.spi.settings.Settings;

/** One run of a student's JVM: its orders and reports, and the limits that end it. */
public final class StudentJvm implements HostReports {

    static final Duration START_LIMIT = Duration.ofSeconds(60);

    /** How often {@link #check} is to be called. Times are counted in these, so a paused server blames nobody. */
    public static final Duration TICK = Duration.ofMillis(500);

    private static final int MOST_LOSSES = 20;
    private static final String BUILDS = "/student/builds";
    /** The reason of an ending that is no fault. */
    public static final String STOPPED = "was stopped";

    private static final Duration SILENCE_LIMIT = Duration.ofSeconds(30);
    public static final Duration STOP_LIMIT = Duration.ofSeconds(8);

    /** What a JVM needs of its student. */
    public interface JvmOwner extends HostRights {
        /** As they are now. */
        Settings settings();

        /** Those that the student's modules may know. */
        Map<String, String> moduleSettings();

        /** The folder in which the {@link ModuleBuild}s are. */
        Path builds();

        /** Since when clients could reach the student's modules, awake or asleep. */
        long listedSinceMillis();

        Consumer<String> output();

        Optional<ProjectStore> storeOf(String project);
    }

    private final Allowance messages = new Allowance(200, 400);
    private final Allowance savedValues = new Allowance(10_000, 100_000);
    private final Allowance messageBytes;
    private final Allowance cpuSeconds;
    private final AtomicInteger silentTicks = new AtomicInteger();
    private final JvmOwner student;
    private final Settings settings;
    private final JvmPlan plan;
    private final boolean sandboxed;
    private final ChildJvm jvm;
    private final RemoteHost host;
    private final CompletableFuture<String> ended;

    /** Held during a save, so that none is still under way when the next JVM reads the store. */
    private final Object saving = new Object();

    private final Set<String> unsavedProjects = ConcurrentHashMap.newKeySet();
    private volatile HostStatus status = new HostStatus(0, 0, Map.of(), 0, "", false);
    private volatile long memory;
    private volatile boolean ready;
    private @Nullable Duration cpu;
    private int stuckTicks;

    /** Starts the process, and does not wait for it. */
    public StudentJvm(JvmOwner student, JvmStarter starter, RemoteHosts hosts) throws IOException {
        this.student = student;
        this.settings = student.settings();
        long longest = settings.get(ClassSettings.STORE) + RemoteHost.largestOperation(settings);
        messageBytes = new Allowance(2.0 * longest, 4.0 * longest);
        cpuSeconds = new Allowance(
                settings.get(ClassSettings.CPU) / 100.0,
                settings.get(ClassSettings.CPU_BURST).toMillis() / 1000.0);
        Optional<Bubblewrap> sandbox = starter.sandbox();
        sandboxed = sandbox.isPresent();
        plan = new JvmPlan(
                "student",
                settings.get(ClassSettings.HEAP),
                settings.get(ClassSettings.THREADS),
                settings.get(ClassSettings.DISK),
                Map.of(BUILDS, student.builds()),
                starter.nextNumber());
        jvm = new ChildJvm(starter.start(plan, sandbox), plan.heap(), hosts.thread(), () -> longest);
        jvm.carrier().orders().serve(HostReports.class, this, ClassThreads.pool("reports", 1, Integer.MAX_VALUE));
        ended = jvm.ended().thenApply(reason -> {
            synchronized (saving) {
                return reason;
            }
        });
        host = hosts.thread().call(() -> hosts.serve(jvm.carrier(), student)).join();
        jvm.listen("Your JVM", student.output(), () -> host.end(DisconnectReason.MODULE_ENDED));
    }

    /** Returns when it has the settings as they are now, and so takes orders; or has ended. */
    public void configure() {
        ready = problemOf(
                        START_LIMIT,
                        "did not start in time",
                        orders -> orders.configure(
                                student.moduleSettings(),
                                settings.get(ClassSettings.STORE),
                                student.listedSinceMillis()))
                .isEmpty();
    }

    @Override
    public void report(HostStatus latest) {
        status = latest;
        slowDown(0, 0);
    }

    @Override
    public void exiting(String place) {
        jvm.blame("was ended by System.exit" + shortened(place));
        slowDown(0, 0);
    }

    @Override
    public void save(String project, Map<String, byte[]> written, List<String> removed, long wakeMillis) {
        int count = written.size() + removed.size();
        if (count > MOST_VALUES || !written.keySet().stream().allMatch(name -> name.contains("\n"))) {
            throw new AdminException("These are no changes that a store can make.");
        }
        try {
            synchronized (saving) {
                student.storeOf(project)
                        .filter(store -> !jvm.ended().isDone())
                        .ifPresent(store -> save(project, store, written, removed, wakeMillis));
            }
        } finally {
            slowDown(ProjectStore.sizeOf(written), count);
        }
    }

    private void save(
            String project, ProjectStore store, Map<String, byte[]> written, List<String> removed, long wakeMillis) {
        try {
            if (!store.save(written, removed, wakeMillis, settings.get(ClassSettings.STORE))) {
                jvm.end("stored far more than class.store allows");
                throw new AdminException("The store is larger than class.store allows.");
            }
            unsavedProjects.remove(project);
        } catch (StoreException e) {
            unsavedProjects.add(project);
            throw new AdminException("The server cannot write the store to its database.");
        }
    }

    /** This bounds what one student can make the server write to its disk. */
    private void slowDown(long bytes, int values) {
        silentTicks.set(0);
        await(messages, 1);
        await(messageBytes, bytes);
        await(savedValues, values);
    }

    private void await(Allowance allowance, long amount) {
        while (!allowance.take((double) amount) && jvm.handle().isAlive()) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
        }
    }

    private Optional<String> problemOf(Duration limit, String lateness, Consumer<HostOrders> order) {
        try {
            order.accept(jvm.orders(HostOrders.class, limit, lateness));
            return Optional.empty();
        } catch (AdminException failure) {
            return Optional.of(shortened(String.valueOf(failure.getMessage())));
        }
    }

    /**
     * Gives orders that may take as long as a swap.
     *
     * @throws ClassFailure if one fails
     */
    public <T> T ask(Function<HostOrders, T> question) {
        try {
            return question.apply(jvm.orders(HostOrders.class, swapLimit(), "did not answer in time"));
        } catch (AdminException failure) {
            throw new ClassFailure(409, shortened(String.valueOf(failure.getMessage())));
        }
    }

    private Duration swapLimit() {
        return settings.get(HostingSettings.START_TIME).multipliedBy(6).plus(settings.get(HostingSettings.STUCK_TIME));
    }

    private static String shortened(String text) {
        return Printable.of(text.substring(0, Math.min(text.length(), StudentLog.LONGEST_LINE)));
    }

    /**
     * Gives it the project's store, unless it has that.
     *
     * @throws ClassFailure if the JVM fails, or a {@link StoreException} if the database does
     */
    public void open(String project, HostOrders.StoreNames names, ProjectStore store) {
        forCode(orders -> {
            if (orders.needsValues(project)) {
                store.load(values -> orders.load(project, values));
            }
            orders.open(project, names);
            return true;
        });
    }

    /**
     * Starts an open project's module, or swaps it.
     *
     * @return as {@link HostOrders#start}, without what could not be listed
     * @throws ClassFailure with why it does not serve
     */
    public Map<String, String> start(String project, ModuleBuild build, StatePolicy policy) {
        List<String> jars = build.jars().stream()
                .map(jar -> sandboxed ? Path.of(BUILDS).resolve(student.builds().relativize(jar)) : jar)
                .map(Path::toString)
                .toList();
        HostOrders.Code code = new HostOrders.Code(
                build.facts().className(), jars, build.facts().needsFramework());
        return forCode(orders -> orders.start(project, code, policy)).entrySet().stream()
                .filter(module -> Refusal.ofModule(module.getKey(), module.getValue(), 0, 1)
                        .isEmpty())
                .limit(2L * settings.get(ClassSettings.PROJECTS))
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    private <T> T forCode(Function<HostOrders, T> order) {
        try {
            return order.apply(jvm.orders(
                    HostOrders.class,
                    swapLimit(),
                    "did not start the module within " + swapLimit().toSeconds() + " s"));
        } catch (AdminException failure) {
            throw ClassFailure.ofCode(shortened(String.valueOf(failure.getMessage())));
        }
    }

    /** The module stores its state first, if it can. */
    public void stop(String project) {
        problemOf(STOP_LIMIT, "did not stop a module in time", orders -> orders.stop(project));
        unsavedProjects.remove(project);
    }

    /** As {@link #stop} for every module, after which the JVM is ended. Returns a sentence for each thing that is lost. */
    public List<String> stopAll(Duration limit) {
        List<String> losses = new ArrayList<>();
        problemOf(
                        limit,
                        "did not stop in time",
                        orders -> orders.stopAll().stream()
                                .limit(MOST_LOSSES)
                                .map(StudentJvm::shortened)
                                .forEach(losses::add))
                .ifPresent(problem -> losses.add(problem + " Its last changes to kept fields may be lost."));
        end(STOPPED);
        return losses;
    }

    /** As {@link RemoteHost#sleepUnlessUsed}. It blocks briefly. */
    public boolean leaveListedUnlessUsed() {
        return jvm.carrier().thread().call(host::sleepUnlessUsed).join();
    }

    /** Whether one of its modules has a client. It blocks briefly. */
    public boolean isUsed() {
        return jvm.carrier().thread().call(host::isUsed).join();
    }

    /** Whether it holds writes that the database has failed to take. */
    public boolean hasUnsavedWrites() {
        return !unsavedProjects.isEmpty();
    }

    /** Whether its modules have timers or connections. */
    public boolean awaitsEvents() {
        return status.awaitsEvents();
    }

    /** Returns when it has gone. The reason follows the words "your JVM". */
    public void end(String why) {
        jvm.end(why);
        ended().join();
    }

    /** As {@link #end}, without waiting. */
    public void kill(String why) {
        jvm.end(why);
    }

    public CompletableFuture<String> ended() {
        return ended;
    }

    public boolean isAlive() {
        return !ended.isDone();
    }

    public boolean isSandboxed() {
        return sandboxed;
    }

    public long memory() {
        return isAlive() ? memory : 0;
    }

    public Optional<Trouble> trouble(String project) {
        return Optional.ofNullable(status.troubles().get(project))
                .map(trouble -> new Trouble(trouble.kind(), shortened(trouble.sentence())));
    }

    /** What the first module that is stuck in a callback says of that. */
    public Optional<String> stuck() {
        return status.troubles().keySet().stream()
                .flatMap(project -> trouble(project).stream())
                .filter(trouble -> trouble.kind() == Ailment.STUCK)
                .map(Trouble::sentence)
                .findFirst();
    }

    /** Ends it if it is over a limit. For one thread. */
    public void check(Map<Long, ProcessUsage> children) {
        ProcessUsage usage = children.get(jvm.handle().pid());
        if (usage == null || !ready) {
            return;
        }
        memory = usage.memory() > 0 ? usage.memory() : status.heap();
        double used = cpu == null ? 0 : Math.max(0, usage.cpu().minus(cpu).toMillis()) / 1000.0;
        cpu = usage.cpu();
        stuckTicks = stuck().isPresent() ? stuckTicks + 1 : 0;
        Duration stuckLimit = settings.get(HostingSettings.STUCK_TIME);
        String where = stuck().map(sentence -> ": " + sentence.replaceFirst("\\.$", ""))
                .orElse(shortened(status.busyPlace()));
        // A thread that never rests is charged a whole core, however little it gets.
        boolean neverRests = status.busyMillis() * (100 - settings.get(ClassSettings.CPU)) / 100
                > settings.get(ClassSettings.CPU_BURST).toMillis();
        if ((usage.threads() > 0 ? usage.threads() : status.threads()) > plan.threads()) {
            jvm.end("had more than " + plan.threads() + " threads (class.threads)");
        } else if (memory > plan.memory()) {
            jvm.end("took more than " + (plan.memory() >> 20) + " MiB of memory");
        } else if (!cpuSeconds.take(used) || neverRests) {
            jvm.end("used more than its share of the CPU (class.cpu), as an endless loop does" + where);
        } else if (stuckTicks > 0
                && TICK.multipliedBy(stuckTicks)
                                .plus(settings.get(HostingSettings.CALLBACK_TIME))
                                .compareTo(stuckLimit)
                        > 0) {
            jvm.end("was stuck in an endless loop or a wait (module.stuck-time)" + where);
        } else if (silentTicks.incrementAndGet() > SILENCE_LIMIT.dividedBy(TICK)) {
            jvm.end("did not answer for " + SILENCE_LIMIT.toSeconds() + " s");
        }
    }
}
