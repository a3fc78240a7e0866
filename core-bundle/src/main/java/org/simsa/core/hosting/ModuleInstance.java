package org.simsa.core.hosting;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.simsa.api.SimsaModule;
import org.simsa.spi.AdminException;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.guard.CodeOwner;
import org.simsa.spi.guard.Deadline;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.guard.Guard;
import org.simsa.spi.guard.Stacks;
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
    private volatile @Nullable SimsaModule module;
    private Future<?> serving = CompletableFuture.completedFuture(null);
    private volatile boolean started;
    private volatile String lateness = "";
    private volatile long lateCallBegan;

    /** @param onFault hears, on any thread, that this version has a {@link #fault} and must be ended */
    ModuleInstance(ModuleSource source, HostedLink link, HostServices services, Consumer<ModuleInstance> onFault) {
        this.source = source;
        this.link = link;
        this.services = services;
        this.onFault = onFault;
        this.context = new InstanceContext(this, link, services);
        this.thread = new ModuleThread(source.name());
        this.owner = new CodeOwner(source.name(), source.classLoader(), this::fail);
        this.guard = new Guard(() -> services.settings().get(HostingSettings.CALLBACK_TIME), this::onLate);
    }

    void create(Duration limit) {
        thread.setContextClassLoader(owner);
        thread.start();
        step("its constructor or activation", limit, () -> module = source.create());
    }

    void restore(byte[] state, Duration limit) {
        if (state.length > 0) {
            step("restore", limit, () -> module().restore(state.clone()));
        }
    }

    void start(Duration limit) {
        step("onStart", limit, () -> module().onStart(context));
    }

    /** From now on the start cannot be taken back. */
    void commit() {
        started = true;
        context.commit();
    }

    /** Starts taking tasks, or takes them again after a swap that failed. */
    void serve() {
        Mailbox mailbox = link.mailbox();
        mailbox.setReader(this);
        CompletableFuture<Boolean> loop = Guard.submit(thread, () -> {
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
            guard.run(ModuleInstance.class, "a callback", () -> task.run(this));
        } catch (ForeignFailure failure) {
            task.failed(link.errors().record(failure));
            failure.thrown().ifPresent(source::failed);
        }
    }

    private void onLate(Guard.LateCall call) {
        if (started && !call.again()) {
            Duration allowed = services.settings().get(HostingSettings.CALLBACK_TIME);
            StackTraceElement[] stack = call.failure().getStackTrace();
            lateCallBegan = System.nanoTime() - allowed.toNanos();
            lateness = "A callback has run for more than " + allowed.toMillis() + " ms; it is stuck"
                    + Stacks.place(stack) + ".";
            LOG.warn(
                    "{}: {} Its messages wait; fix and save it, or kill it.{}",
                    source.name(),
                    lateness,
                    Stacks.frames(stack));
        }
    }

    /** A sentence while a callback is past {@code module.callback-time}, and otherwise empty. */
    String lateness() {
        return guard.isLate() ? lateness : "";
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
        Duration used = lateness().isEmpty() ? Duration.ZERO : Duration.ofNanos(System.nanoTime() - lateCallBegan);
        Duration left = patience.minus(used);
        Duration forWork = Collections.min(List.of(left, services.startTime()));
        link.mailbox().finishReading();
        boolean finished = Deadline.await(serving, forWork);
        link.mailbox().setReader(null);
        return finished
                || Deadline.await(serving, Collections.max(List.of(left.minus(forWork), forWork.dividedBy(10))));
    }

    /** Whether there is any state to lose, as far as can be told without asking. */
    boolean mayHaveState() {
        try {
            return module().getClass().getMethod("snapshot").getDeclaringClass() != SimsaModule.class;
        } catch (NoSuchMethodException | LinkageError unknown) {
            return true;
        }
    }

    /** The state to hand on. */
    byte[] snapshot(Duration limit) {
        AtomicReference<byte[]> state = new AtomicReference<>();
        step("snapshot", limit, () -> state.set(module().snapshot()));
        return Objects.requireNonNullElse(state.get(), new byte[0]);
    }

    /** Calls {@code onStop}, without waiting for it. */
    CompletableFuture<Boolean> beginStop() {
        return submit("onStop", () -> module().onStop());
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
        guard.close();
        if (!responsive) {
            thread.abandon();
        }
        CompletableFuture<Boolean> releasing = submit("its deactivation", () -> {
            thread.finish();
            if (module != null) {
                module = null;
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
        return outstandingWork.get() > 0;
    }

    SimsaModule module() {
        return requireNonNull(module);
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
        return failure.thrown().orElseThrow() instanceof AdminException explained
                ? new AdminException(String.valueOf(explained.getMessage()), failure)
                : new AdminException(name + " " + failure.predicate() + ".", failure);
    }

    /** Whether the step that failed in this way has left the thread free. */
    static boolean respondsAfter(AdminException failure) {
        return !(failure.getCause() instanceof ForeignFailure cause && cause.isLate());
    }
}
