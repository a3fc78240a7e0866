package org.simsa.core.hosting;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Rooms;
import org.simsa.api.SimsaModule;
import org.simsa.core.state.StateBytes;
import org.simsa.core.state.StateException;
import org.simsa.spi.AdminException;
import org.simsa.spi.admin.StatePolicy;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.guard.CodeOwner;
import org.simsa.spi.guard.Copying;
import org.simsa.spi.guard.Deadline;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.guard.Guard;
import org.simsa.spi.guard.Stacks;
import org.simsa.spi.settings.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One instance of a module's code, on its own thread. Each step blocks its caller until done or past its deadline. */
final class ModuleInstance {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.module");

    /** Guarded by the mailbox. */
    final Queue<MailboxTask> ownTasks = new ArrayDeque<>();

    private final AtomicInteger outstandingWork = new AtomicInteger();
    private final AtomicReference<@Nullable String> fault = new AtomicReference<>();
    private final ModuleSource source;
    private final HostedLink link;
    private final HostServices services;
    private final Consumer<ModuleInstance> onFault;
    private final InstanceContext context;
    private final ModuleThread thread;
    private final CodeOwner owner;
    private final Guard guard;
    private final VersionState state;
    private final AtomicInteger roomsAtWork = new AtomicInteger();

    private final long patchNanos;
    private volatile boolean pausing;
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
        this.source = source;
        this.link = link;
        this.services = services;
        this.onFault = onFault;
        this.context = new InstanceContext(this, link, services);
        this.thread = new ModuleThread(source.name());
        this.owner = new CodeOwner(source.name(), source.classLoader(), this::fail);
        this.guard = new Guard(() -> services.settings().get(HostingSettings.CALLBACK_TIME), this::onLate);
        this.state = new VersionState(this, store, services);
        this.patchNanos = settings().get(HostingSettings.PATCH_TIME).toNanos();
    }

    void create(Duration limit) {
        thread.setContextClassLoader(owner);
        thread.start();
        step("its constructor or activation", limit, () -> {
            SimsaModule created = source.create();
            module = created;
            program = created.getClass().isAnnotationPresent(Rooms.class)
                    ? new RoomsProgram(created, this, link, services.thread())
                    : new SingleProgram(created, this);
        });
    }

    void restore(StateHandover handover, Duration limit) {
        step("restore", limit, () -> program().restore(handover));
    }

    void start(Duration limit) {
        step("onStart", limit, () -> program().start());
    }

    /** From now on the start cannot be taken back. As {@link VersionState#commit}. */
    void commit(boolean sameState) {
        started = true;
        context.commit();
        state.commit(sameState);
    }

    /** Starts taking tasks, or takes them again after a swap that failed. */
    void serve() {
        Mailbox mailbox = link.mailbox();
        pausing = false;
        state.resume();
        mailbox.setReader(this);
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
        return fault.get() == null ? link.mailbox().take(this) : null;
    }

    private void run(MailboxTask task) {
        try {
            guard.run(ModuleInstance.class, "a callback", () -> {
                task.run(this);
                program().afterTask();
            });
        } catch (ForeignFailure failure) {
            task.failed(callbackFailed(failure));
            attempt(() -> program().afterTask());
        }
    }

    /** Runs one of several callbacks in a task, so that its failure does not keep the others from running. */
    void attempt(Runnable callback) {
        try {
            guard.run(ModuleInstance.class, "a callback", callback::run);
        } catch (ForeignFailure failure) {
            callbackFailed(failure);
        }
    }

    /** Returns what the client that caused it may be told. Callable from any thread. */
    String callbackFailed(ForeignFailure failure) {
        failure.thrown().ifPresent(source::failed);
        return link.errors().record(failure);
    }

    /** As {@link #callbackFailed}, for an {@code @On} method, which refuses a message by throwing. */
    void handlerFailed(ForeignFailure failure) {
        Throwable thrown = failure.thrown().orElse(null);
        if (failure.isDeliberate()
                && (thrown instanceof IllegalArgumentException || thrown instanceof IllegalStateException)) {
            link.errors().recordRefusal(failure);
        } else {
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

    /** Logs it, and returns the sentence for {@link #lateness}. */
    String reportLate(String subject, Guard.LateCall call) {
        StackTraceElement[] stack = call.failure().getStackTrace();
        String sentence = subject + " has run for more than "
                + settings().get(HostingSettings.CALLBACK_TIME).toMillis() + " ms; it is stuck" + Stacks.place(stack)
                + ".";
        LOG.warn(
                "{}: {} Its messages wait; fix and save it, or kill it.{}",
                source.name(),
                sentence,
                Stacks.frames(stack));
        return sentence;
    }

    /** A sentence while a callback is past {@code module.callback-time}, and otherwise empty. */
    String lateness() {
        return guard.isLate()
                ? lateness
                : programIfAny().map(ModuleProgram::lateness).orElse("");
    }

    /**
     * Takes the version out of service for good. Callable from any thread.
     *
     * @param how follows "it" in a sentence
     */
    void fail(String how) {
        if (fault.compareAndSet(null, how)) {
            link.mailbox().dismiss(this);
            onFault.accept(this);
        }
    }

    /** Why the version cannot go on, in words that follow "it". */
    Optional<String> fault() {
        return Optional.ofNullable(fault.get());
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
        Duration forWork = Collections.min(List.of(left, Deadline.unlessDebugging(services.startTime())));
        pausing = true;
        programIfAny().ifPresent(ModuleProgram::beginPause);
        link.mailbox().finishReading();
        boolean finished = Deadline.awaitEvenIfDebugging(serving, forWork);
        link.mailbox().setReader(null);
        Duration rest = Collections.max(List.of(left.minus(forWork), forWork.dividedBy(10)));
        return finished || new Deadline(rest, () -> Copying.progressOf(thread)).await(serving);
    }

    /** The state to hand on. */
    StateBytes snapshot(StatePolicy policy, Duration limit) {
        AtomicReference<StateBytes> taken = new AtomicReference<>();
        step("snapshot", limit, () -> taken.set(program().snapshot(policy, limit)));
        return requireNonNull(taken.get());
    }

    /** Calls {@code onStop}, without waiting for it. */
    CompletableFuture<Boolean> beginStop() {
        return submit("onStop", () -> program().stop());
    }

    /** Waits for {@link #beginStop}, then releases the version whatever came of it. */
    void finishStop(CompletableFuture<Boolean> stopping) {
        try {
            Guard.await(stopping, thread, services.startTime());
        } catch (ForeignFailure failure) {
            LOG.warn("{} did not stop cleanly: onStop {}.", source.name(), failure.predicate());
            failure.thrown().ifPresent(source::failed);
        }
        release(stopping.isDone());
    }

    /**
     * Ends the version's timers, connections and thread.
     *
     * @param responsive false if its thread may be stuck in the module's code
     */
    void release(boolean responsive) {
        context.release();
        state.release();
        link.mailbox().dropTasksOf(this);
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
                source.release();
            }
            // The thread is about to end, and is not to be listed as stray meanwhile.
            thread.setContextClassLoader(null);
        });
        if (responsive && !Deadline.await(releasing, services.startTime())) {
            LOG.warn("The deactivation of {} has not returned:{}", source.name(), Stacks.frames(stack()));
            thread.abandon();
        }
        owner.retire();
        if (fault().isPresent()) {
            owner.threads().forEach(Thread::interrupt);
        }
    }

    /** Queues work for this version's thread. */
    void post(MailboxTask task) {
        link.mailbox().postTask(this, task);
    }

    /** Counts work that a pause must wait for; post the returned task when it is time to run the callback. */
    MailboxTask outstanding(Runnable callback) {
        outstandingWork.incrementAndGet();
        return version -> {
            outstandingWork.decrementAndGet();
            callback.run();
        };
    }

    boolean hasOutstandingWork() {
        return outstandingWork.get() > 0 || hasRoomsAtWork();
    }

    /** A room has tasks, which a pause must wait for until {@link #endWork}. Callable from any thread. */
    void beginWork() {
        roomsAtWork.incrementAndGet();
        link.outbox().setGathering(true);
    }

    void endWork() {
        // In this order, so that whoever sees the rooms idle finds their output already on its way.
        link.outbox().setGathering(false);
        if (roomsAtWork.decrementAndGet() == 0 && pausing) {
            link.mailbox().workEnded();
        }
    }

    boolean hasRoomsAtWork() {
        return roomsAtWork.get() > 0;
    }

    ModuleProgram program() {
        return requireNonNull(program);
    }

    Optional<ModuleProgram> programIfAny() {
        return Optional.ofNullable(program);
    }

    VersionState state() {
        return state;
    }

    Settings settings() {
        return services.settings();
    }

    long now() {
        return services.thread().nanoTime();
    }

    long patchNanos() {
        return patchNanos;
    }

    boolean isInCluster() {
        return services.placement().isPresent();
    }

    /** Empty before it is created and after it is released. */
    Optional<SimsaModule> moduleIfAny() {
        return Optional.ofNullable(module);
    }

    ModuleSource source() {
        return source;
    }

    InstanceContext context() {
        return context;
    }

    CodeOwner owner() {
        return owner;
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
    void step(String name, Duration limit, Guard.Action work) {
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
}
