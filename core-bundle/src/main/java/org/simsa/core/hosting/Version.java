package org.simsa.core.hosting;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.simsa.api.SimsaModule;
import org.simsa.spi.AdminException;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.guard.Stacks;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One instance of a module's code, on its own thread. Each step blocks its caller until done or past its deadline. */
final class Version {
    private static final Logger LOG = LoggerFactory.getLogger(Version.class);

    /** Guarded by the mailbox. */
    final Queue<Letter> tasks = new ArrayDeque<>();

    private final BlockingQueue<Runnable> steps = new LinkedBlockingQueue<>();
    private final AtomicInteger outstandingWork = new AtomicInteger();
    private final ModuleSource source;
    private final HostedLink link;
    private final Platform platform;
    private final Context context;
    private final ModuleThread thread;
    private @Nullable SimsaModule module;
    private Future<?> serving = CompletableFuture.completedFuture(null);
    private boolean released;

    Version(ModuleSource source, HostedLink link, Platform platform) {
        this.source = source;
        this.link = link;
        this.platform = platform;
        this.context = new Context(this, link, platform);
        this.thread = new ModuleThread(source.name(), this::runSteps);
    }

    void create() {
        thread.start();
        step("its constructor or activation", () -> {
            module = source.create();
            thread.setContextClassLoader(module.getClass().getClassLoader());
        });
    }

    void start(byte[] state) {
        if (state.length > 0) {
            step("restore", () -> module().restore(state.clone()));
        }
        step("onStart", () -> module().onStart(context));
    }

    /** Starts taking letters, or takes them again after a swap that failed. */
    void serve() {
        Mailbox mailbox = link.mailbox();
        mailbox.setReader(this);
        serving = submit(() -> {
            for (Letter letter = mailbox.take(this); letter != null; letter = mailbox.take(this)) {
                open(letter);
            }
        });
    }

    private void open(Letter letter) {
        try {
            letter.open(this);
        } catch (Throwable thrown) {
            // Errors too: a student's endless recursion or missing class must not end the module.
            letter.failed(link.errors().record(thrown));
            source.failed(thrown);
        }
    }

    /** Waits for the current letter and for outstanding work. False if a callback is still running after that. */
    boolean pause(Duration patience) {
        link.mailbox().finishReading();
        boolean finished = hasEnded(serving, patience);
        link.mailbox().setReader(null);
        return finished || hasEnded(serving, patience.dividedBy(10));
    }

    /** The state to hand on. A broken {@code snapshot} gives none, or the fix for it could never be deployed. */
    byte[] snapshot() {
        AtomicReference<byte[]> state = new AtomicReference<>();
        try {
            step("snapshot", () -> state.set(module().snapshot()));
        } catch (AdminException failure) {
            LOG.warn("{} hands on no state: {}", source.name(), failure.getMessage());
        }
        return Objects.requireNonNullElse(state.get(), new byte[0]);
    }

    /** Calls {@code onStop}, without waiting for it. */
    Future<?> beginStop() {
        return submit(() -> module().onStop());
    }

    /** Waits for {@link #beginStop}, then releases the version whatever came of it. */
    void finishStop(Future<?> stopping) {
        try {
            await("onStop", stopping);
        } catch (AdminException failure) {
            LOG.warn("{} did not stop cleanly: {}", source.name(), failure.getMessage());
            Optional.ofNullable(failure.getCause()).ifPresent(source::failed);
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
        if (!responsive) {
            thread.abandon();
        }
        Future<?> releasing = submit(() -> {
            released = true;
            if (module != null) {
                source.release();
            }
        });
        if (responsive && !hasEnded(releasing, platform.startTime())) {
            LOG.warn("The deactivation of {} has not returned:{}", source.name(), Stacks.frames(stack()));
            thread.abandon();
        }
    }

    /** Queues work for this version's thread. */
    void post(Letter task) {
        link.mailbox().postTask(this, task);
    }

    /** Counts work that a pause must wait for; post the returned letter when it is time to run the callback. */
    Letter outstanding(Runnable callback) {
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

    ModuleSource source() {
        return source;
    }

    StackTraceElement[] stack() {
        return thread.getStackTrace();
    }

    private void runSteps() {
        while (!released) {
            try {
                steps.take().run();
            } catch (InterruptedException abandoned) {
                LOG.debug("The thread of {} was interrupted between steps", source.name());
            }
        }
    }

    private Future<?> submit(Runnable work) {
        FutureTask<?> task = new FutureTask<>(work, true);
        steps.add(task);
        return task;
    }

    private void step(String name, Runnable work) {
        await(name, submit(work));
    }

    private void await(String name, Future<?> step) {
        if (!hasEnded(step, platform.startTime())) {
            StackTraceElement[] stack = stack();
            LOG.warn("{} is stuck in {}:{}", source.name(), name, Stacks.frames(stack));
            throw new AdminException(
                    name + " did not return within " + platform.startTime().toMillis()
                            + " ms (module.start-time); it is stuck" + Stacks.place(stack) + ".");
        }
        try {
            step.get();
        } catch (ExecutionException | InterruptedException failure) {
            Throwable thrown = Objects.requireNonNullElse(failure.getCause(), failure);
            if (thrown instanceof AdminException explained) {
                throw explained;
            }
            throw new AdminException(
                    name + " threw " + ForeignFailure.of(thrown) + Stacks.place(thrown.getStackTrace()) + ".", thrown);
        }
    }

    static boolean hasEnded(Future<?> step, Duration patience) {
        try {
            step.get(patience.toNanos(), TimeUnit.NANOSECONDS);
        } catch (ExecutionException | TimeoutException endedOrNot) {
            return step.isDone();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return step.isDone();
    }
}
