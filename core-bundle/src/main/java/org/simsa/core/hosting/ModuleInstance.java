package org.simsa.core.hosting;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Atomic;
import org.simsa.api.Rooms;
import org.simsa.api.SimsaModule;
import org.simsa.core.delivery.HostServices;
import org.simsa.core.delivery.HostedLink;
import org.simsa.core.delivery.Mailbox;
import org.simsa.core.delivery.MailboxTask;
import org.simsa.core.delivery.ModuleThread;
import org.simsa.core.events.ModuleObject;
import org.simsa.core.events.RoomObserver;
import org.simsa.core.rooms.ModuleProgram;
import org.simsa.core.rooms.RoomsProgram;
import org.simsa.core.rooms.SingleProgram;
import org.simsa.core.state.bytes.StateBytes;
import org.simsa.core.state.bytes.StateException;
import org.simsa.core.storage.KeptStore;
import org.simsa.core.versions.ModuleSource;
import org.simsa.core.versions.ModuleVersion;
import org.simsa.spi.AdminException;
import org.simsa.spi.Printable;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.guard.Copying;
import org.simsa.spi.guard.Deadline;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.guard.Guard;
import org.simsa.spi.guard.Stacks;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The thread of one version, and the steps of its life. Each step blocks its caller until done or past its deadline. */
final class ModuleInstance extends ModuleVersion {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.module");

    private final Mailbox mailbox;
    private final Consumer<ModuleInstance> onFault;
    private final ModuleThread thread;
    private final Guard guard;
    private volatile @Nullable SimsaModule module;
    private volatile @Nullable ModuleProgram program;
    private Future<?> serving = CompletableFuture.completedFuture(null);
    private volatile boolean started;
    private volatile String lateness = "";
    private volatile long lateCallBegan;

    /** @param onFault hears, on any thread, that this version has a {@link #fault} and must be ended */
    ModuleInstance(
            ModuleSource source,
            HostedLink link,
            KeptStore store,
            HostServices services,
            Consumer<ModuleInstance> onFault) {
        super(source, link, store, services);
        this.mailbox = link.mailbox();
        this.onFault = onFault;
        this.thread = new ModuleThread(source.name());
        this.guard = new Guard(() -> services.settings().get(HostingSettings.CALLBACK_TIME), this::onLate);
    }

    void create(Duration limit) {
        thread.setContextClassLoader(owner());
        thread.start();
        step("its constructor or activation", limit, () -> {
            RoomObserver observer = firstObserver();
            SimsaModule created = observer == null ? source().create() : observer.create(source()::create);
            module = created;
            if (created.getClass().isAnnotationPresent(Atomic.class)) {
                link().setAtomic();
            }
            if (created.getClass().isAnnotationPresent(Rooms.class)) {
                // This object is only the rooms' prototype.
                Optional.ofNullable(observer).ifPresent(unused -> unused.end(false));
                program = new RoomsProgram(created, this);
            } else {
                program = new SingleProgram(created, this, observer);
            }
            link().setReceiver(program());
        });
    }

    void restore(StateHandover handover, Duration limit) {
        step("restore", limit, () -> program().restore(handover.state(), handover.origin()));
    }

    void start(Duration limit) {
        step("onStart", limit, () -> program().start());
    }

    /**
     * From now on the start cannot be taken back.
     *
     * @param sameState whether it goes on with what the version before had in memory
     */
    void commit(boolean sameState) {
        started = true;
        store().commit();
        link().commit();
        commitRecordings();
        fieldChanges().forEach(change -> LOG.info("{}: {}", source().name(), Printable.of(change)));
        fieldChanges().clear();
        state().commit(
                        source().name(),
                        sameState && program().keepsFields(),
                        task -> link().startTimer(saveTime(), Duration.ZERO, task));
    }

    /** Starts taking tasks, or takes them again after a swap that failed. */
    void serve() {
        state().resume();
        link().beginReading();
        CompletableFuture<Boolean> loop = Guard.submit(thread, () -> {
            run(same -> program().resume());
            for (MailboxTask task = nextTask(); task != null; task = nextTask()) {
                run(task);
            }
            return true;
        });
        serving = loop;
        loop.exceptionally(outsideACallback -> {
            fail("lost its thread to " + outsideACallback);
            return false;
        });
    }

    private @Nullable MailboxTask nextTask() {
        return fault().isEmpty() ? mailbox.take(link()) : null;
    }

    private void run(MailboxTask task) {
        try {
            guard.run(ModuleInstance.class, "a callback", () -> {
                task.run(link());
                program().afterTask();
            });
        } catch (ForeignFailure failure) {
            task.failed(callbackFailed(failure));
            attempt(() -> program().afterTask());
        }
    }

    @Override
    public void attempt(Runnable callback) {
        try {
            guard.run(ModuleInstance.class, "a callback", callback::run);
        } catch (ForeignFailure failure) {
            callbackFailed(failure);
        }
    }

    private void onLate(Guard.LateCall call) {
        if (started && !call.again()) {
            lateCallBegan = System.nanoTime()
                    - settings().get(HostingSettings.CALLBACK_TIME).toNanos();
            lateness = reportLate("A callback", call);
        }
    }

    /** A sentence while a callback is past {@code module.callback-time}, and otherwise empty. */
    String lateness() {
        return guard.isLate()
                ? lateness
                : programIfAny().map(ModuleProgram::lateness).orElse("");
    }

    /**
     * Waits for outstanding work and for the current callback.
     *
     * @param patience how long that callback may run in all
     * @return false if it still runs after that
     */
    boolean pause(Duration patience) {
        Duration used = !guard.isLate() ? Duration.ZERO : Duration.ofNanos(System.nanoTime() - lateCallBegan);
        Duration left = patience.minus(used);
        Duration forWork = Collections.min(
                List.of(left, Deadline.unlessDebugging(services().startTime())));
        programIfAny().ifPresent(ModuleProgram::beginPause);
        link().finishReading();
        boolean finished = Deadline.awaitEvenIfDebugging(serving, forWork);
        mailbox.setReader(null);
        Duration rest = Collections.max(List.of(left.minus(forWork), forWork.dividedBy(10)));
        return finished || new Deadline(rest, () -> Copying.progressOf(thread)).await(serving);
    }

    /** The state to hand on. */
    StateBytes snapshot(StatePolicy policy, Duration limit) {
        AtomicReference<StateBytes> taken = new AtomicReference<>();
        step("snapshot", limit, () -> taken.set(program().snapshot(policy, limit)));
        return requireNonNull(taken.get());
    }

    /** Stores the kept fields of a paused version that has no successor here. False if its thread got stuck. */
    boolean saveAll() {
        AtomicBoolean responsive = new AtomicBoolean(true);
        state().saveLast(() -> {
            try {
                step(
                        "storing its kept fields",
                        services().startTime(),
                        () -> program().save());
            } catch (AdminException failure) {
                loseAll(String.valueOf(failure.getMessage()));
                responsive.set(respondsAfter(failure));
            }
        });
        return responsive.get();
    }

    /** For a version that ends and cannot be asked for its fields. */
    void loseAll(String reason) {
        state().loseAll(storedRooms(), reason);
    }

    /** Whether it has kept fields, and has neither stored them for the last time nor said that it cannot. */
    boolean isUnsettled() {
        return state().isUnsettled() && !storedRooms().isEmpty();
    }

    private List<String> storedRooms() {
        return programIfAny().map(ModuleProgram::storedRooms).orElse(List.of());
    }

    /** Mutes the version, and takes back what it stored unless it was committed. Blocks for that. */
    void mute() {
        link().release();
        store().release();
    }

    @Override
    protected void onFault() {
        onFault.accept(this);
    }

    /** Calls {@code onStop}, without waiting for it. */
    CompletableFuture<Boolean> beginStop() {
        return submit("onStop", () -> program().stop());
    }

    /** Waits for {@link #beginStop}, then releases the version whatever came of it. */
    void finishStop(CompletableFuture<Boolean> stopping) {
        try {
            Guard.await(stopping, thread, services().startTime());
        } catch (ForeignFailure failure) {
            LOG.warn("{} did not stop cleanly: onStop {}.", source().name(), failure.predicate());
            failure.thrown().ifPresent(source()::failed);
        }
        release(stopping.isDone());
    }

    /**
     * Ends the version's timers, connections and thread.
     *
     * @param responsive false if its thread may be stuck in the module's code
     */
    void release(boolean responsive) {
        mute();
        endRecordings();
        state().release();
        programIfAny().ifPresent(ModuleProgram::release);
        guard.close();
        if (!responsive) {
            thread.abandon();
        }
        CompletableFuture<Boolean> releasing = submit("its deactivation", () -> {
            thread.finish();
            if (module != null) {
                module = null;
                program = null;
                link().dropReceiver();
                source().release();
            }
            // The thread is about to end, and is not to be listed as stray meanwhile.
            thread.setContextClassLoader(null);
        });
        if (responsive && !Deadline.await(releasing, services().startTime())) {
            LOG.warn("The deactivation of {} has not returned:{}", source().name(), Stacks.frames(stack()));
            thread.abandon();
        }
        owner().retire();
        if (fault().isPresent()) {
            owner().threads().forEach(Thread::interrupt);
        }
    }

    ModuleProgram program() {
        return requireNonNull(program);
    }

    Optional<ModuleProgram> programIfAny() {
        return Optional.ofNullable(program);
    }

    /** Empty before it is created and after it is released. */
    Optional<SimsaModule> moduleIfAny() {
        return Optional.ofNullable(module);
    }

    String howToDropState() {
        return services().advice().howToDropState(source().name());
    }

    StackTraceElement[] stack() {
        return thread.getStackTrace();
    }

    private CompletableFuture<Boolean> submit(String name, Guard.Action work) {
        return Guard.submit(thread, () -> {
            guard.run(ModuleInstance.class, name, work);
            return true;
        });
    }

    /** Runs the work on the version's thread, and words its failure. */
    private void step(String name, Duration limit, Guard.Action work) {
        try {
            Guard.await(submit(name, work), thread, limit);
        } catch (ForeignFailure failure) {
            throw explain(name, failure);
        }
        // The module may have caught the error that stands in for System.exit.
        fault().ifPresent(how -> {
            throw new AdminException("it " + how + ".");
        });
    }

    private AdminException explain(String name, ForeignFailure failure) {
        if (fault().isPresent()) {
            return new AdminException("it " + fault().get() + ".", failure);
        }
        if (failure.isLate()) {
            String place = Stacks.place(failure.getStackTrace());
            return new AdminException(
                    name + " " + failure + " (module.start-time); it is stuck" + place + ".", failure);
        }
        Throwable thrown = failure.thrown().orElseThrow();
        return thrown instanceof AdminException || thrown instanceof StateException
                ? new AdminException(String.valueOf(thrown.getMessage()), failure)
                : new AdminException(name + " " + failure.predicate() + ".", failure);
    }

    /** Whether the step that failed in this way has left the thread free. */
    static boolean respondsAfter(AdminException failure) {
        return !(failure.getCause() instanceof ForeignFailure cause && cause.isLate());
    }

    boolean awaitsEvents() {
        ModuleProgram started = program;
        return started != null && started.objects().stream().anyMatch(ModuleObject::awaitsEvents);
    }
}
