package org.simsa.runner.student;

import static java.util.Objects.requireNonNull;

import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.carrier.Carrier;
import org.simsa.carrier.Pipes;
import org.simsa.carrier.orders.HostOrders;
import org.simsa.carrier.orders.HostReports;
import org.simsa.runner.code.ModuleCode;
import org.simsa.runner.code.Weaving;
import org.simsa.runner.host.CarriedHost;
import org.simsa.runner.host.ServerEnd;
import org.simsa.spi.AdminException;
import org.simsa.spi.Names;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.ModuleStates;
import org.simsa.spi.admin.ModuleStatus;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.guard.Stacks;
import org.simsa.spi.routing.RoomStatus;
import org.simsa.spi.settings.Settings;

/** Starts, swaps and stops one student's projects as the server says, and tells the server how they are. */
public final class StudentHost implements HostOrders {
    private static final Duration REPORT_TIME = Duration.ofSeconds(1);
    private static final long SAVE_SECONDS = 5;

    private final Map<String, ModuleCode> plain = new ConcurrentHashMap<>();
    private final ExecutorService workers = Executors.newCachedThreadPool();
    private final BusyThreads busy = new BusyThreads();
    private final ProjectStores stores = new ProjectStores();
    private final CarriedHost host;
    private final Path distribution;
    private final Carrier carrier;
    private final HostReports server;
    private volatile @Nullable StudentBundles bundles;

    private StudentHost(Path distribution, OutputStream out) {
        this.distribution = distribution;
        host = new CarriedHost(
                new Settings(Map.of()),
                stores,
                module -> "To go on without that state, reset the project's state, or delete the project.",
                new ServerEnd.News() {});
        carrier = host.attach(new Pipes(
                out,
                Runnable::run,
                host.thread(),
                reason -> Runtime.getRuntime().halt(1)));
        server = carrier.orders().of(HostReports.class, answer -> {});
    }

    /** Returns when the server has closed the pipe. */
    public static void serve(Path distribution, InputStream in, OutputStream out) {
        StudentHost student = new StudentHost(distribution, out);
        student.carrier.orders().serve(HostOrders.class, student, student.workers);
        Runtime.getRuntime().addShutdownHook(new Thread(student::reportExit));
        student.workers.execute(student::reportForEver);
        Pipes.pump(in, student.carrier);
    }

    @Override
    public void configure(Map<String, String> settings, long quota, long sinceMillis) {
        host.setListedSince(Instant.ofEpochMilli(sinceMillis));
        host.update(new Settings(settings));
        stores.setQuota(quota);
    }

    @Override
    public boolean needsValues(String project) {
        return stores.needsValues(project);
    }

    @Override
    public void load(String project, Map<String, byte[]> values) {
        stores.load(project, values);
    }

    @Override
    public void open(String project, StoreNames names) {
        stores.open(
                project, names, (written, removed, wakeMillis) -> server.save(project, written, removed, wakeMillis));
    }

    @Override
    public Map<String, String> start(String project, Code code, StatePolicy policy) {
        List<Path> jars = code.jars().stream().map(Path::of).toList();
        List<Long> replaced = idOf(project).stream().toList();
        try {
            if (code.needsFramework()) {
                bundles().start(project, jars.get(0), replaced, policy);
                Optional.ofNullable(plain.remove(project)).ifPresent(host::remove);
            } else {
                ModuleCode next = ModuleCode.load(code.className(), jars, Weaving.SERVER);
                host.start(next, replaced, policy);
                Optional.ofNullable(plain.put(project, next)).ifPresent(host::remove);
                Optional.ofNullable(bundles).ifPresent(framework -> framework.stop(project));
            }
            Map<String, String> types = new TreeMap<>();
            modulesOf(project, host.hosting().statuses()).forEach(module -> types.put(module.name(), module.type()));
            stores.started(project, types.keySet());
            return types;
        } finally {
            report();
        }
    }

    private Stream<ModuleStatus> modulesOf(String project, List<ModuleStatus> all) {
        return all.stream().filter(status -> idOf(project).equals(Optional.of(status.bundleId())));
    }

    private Optional<Long> idOf(String project) {
        return Optional.ofNullable(plain.get(project))
                .map(ModuleCode::bundleId)
                .or(() -> Optional.ofNullable(bundles).flatMap(framework -> framework.idOf(project)));
    }

    /** The framework starts with the first project that needs it. */
    private StudentBundles bundles() {
        StudentBundles started = bundles == null ? StudentBundles.start(distribution, host, stores::claim) : bundles;
        bundles = started;
        return started;
    }

    @Override
    public void stop(String project) {
        end(project);
        report();
    }

    /** Returns whether the server has stored all that the project wrote. */
    private boolean end(String project) {
        Optional.ofNullable(plain.remove(project)).ifPresent(host::remove);
        Optional.ofNullable(bundles).ifPresent(framework -> framework.stop(project));
        return stores.close(project)
                .completeOnTimeout(false, SAVE_SECONDS, TimeUnit.SECONDS)
                .join();
    }

    @Override
    public List<String> stopAll() {
        host.hosting().stopAll().join();
        List<String> losses = new ArrayList<>(host.hosting().lossesOfStop());
        for (String project : stores.projects()) {
            if (!end(project)) {
                losses.add("The last writes to the store of " + project + " are not in the database.");
            }
        }
        return losses;
    }

    @Override
    public Map<String, List<RoomStatus>> rooms() {
        return host.hosting().states().rooms();
    }

    @Override
    public List<ModuleStates.KeptField> keptFields(String module, String room) {
        return host.hosting().states().keptFields(module, room);
    }

    @Override
    public void reload(String module, StatePolicy policy) {
        int mid = host.hosting().statuses().stream()
                .filter(status -> Names.fold(status.name()).equals(Names.fold(module)))
                .mapToInt(ModuleStatus::mid)
                .max()
                .orElse(0);
        if (mid == 0 && policy == StatePolicy.DROP) {
            host.hosting().states().dropStored(module);
            return;
        }
        if (mid == 0) {
            throw new AdminException(Printable.of(module) + " is not running. A push starts it again.");
        }
        try {
            host.hosting().reload(mid, policy).join();
        } catch (CompletionException e) {
            throw new AdminException(String.valueOf(requireNonNull(e.getCause()).getMessage()));
        } finally {
            report();
        }
    }

    @Override
    public void dropSetAside(String module, String room) {
        host.hosting().states().dropSetAside(module, room);
    }

    private void reportForEver() {
        while (true) {
            busy.look();
            stores.retrySaves();
            report();
            LockSupport.parkNanos(REPORT_TIME.toNanos());
        }
    }

    /** One at a time, so that an older report never overtakes a newer. */
    private synchronized void report() {
        Map<String, HostReports.Trouble> troubles = new HashMap<>();
        List<ModuleStatus> statuses = host.hosting().statuses();
        for (String project : stores.projects()) {
            modulesOf(project, statuses)
                    .flatMap(status -> troubleOf(status).stream())
                    .findFirst()
                    .or(() -> Optional.ofNullable(bundles).flatMap(framework -> framework.troubleOf(project)))
                    .ifPresent(trouble -> troubles.put(project, trouble));
        }
        BusyThreads.BusyThread longest = busy.longest().orElse(new BusyThreads.BusyThread(1, ""));
        server.report(new HostReports.HostStatus(
                Thread.activeCount(),
                Runtime.getRuntime().totalMemory(),
                troubles,
                (longest.looks() - 1) * REPORT_TIME.toMillis(),
                longest.place(),
                host.hosting().awaitsEvents()));
    }

    private static Optional<HostReports.Trouble> troubleOf(ModuleStatus status) {
        HostReports.Ailment kind = switch (status.state()) {
            case STUCK -> HostReports.Ailment.STUCK;
            case STOPPED -> HostReports.Ailment.DISCONNECTED;
            case FAILED -> HostReports.Ailment.ENDED;
            case WAITING -> HostReports.Ailment.WAITING;
            case STARTING, RUNNING -> HostReports.Ailment.STATE;
        };
        return Optional.of(new HostReports.Trouble(kind, status.problem()))
                .filter(trouble ->
                        kind != HostReports.Ailment.STATE || !status.problem().isEmpty());
    }

    private void reportExit() {
        Thread.getAllStackTraces().values().stream()
                .filter(Stacks::isExiting)
                .forEach(stack -> server.exiting(Stacks.place(stack)));
    }
}
