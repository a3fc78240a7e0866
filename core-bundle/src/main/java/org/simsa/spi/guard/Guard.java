package org.simsa.spi.guard;

import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The one way to call foreign code. Whatever a call throws comes back as a {@link ForeignFailure}, and every call has
 * a deadline.
 *
 * <p>A caller that may block uses {@link #onOwnThread}, and goes on at the deadline. A thread that runs the code
 * itself keeps an instance and uses {@link #call}, which reads no clock: the {@link Watchdog} notices a late call.
 */
public final class Guard implements AutoCloseable {
    /** Foreign code without a result. */
    public interface Action {
        void run() throws Exception;
    }

    /** A call that is past its deadline and still runs. */
    public record LateCall(Thread thread, Class<?> code, String method, ForeignFailure failure, boolean again) {}

    private final Supplier<Duration> limit;
    private final Consumer<LateCall> onLate;

    /** Odd during a call. Its writes publish the three fields below. */
    private final AtomicLong phase = new AtomicLong();

    private @Nullable Thread thread;
    private Class<?> code = Guard.class;
    private String method = "";

    // The watchdog's side.
    private long watchedPhase;
    private Deadline deadline = new Deadline(Duration.ZERO);
    private volatile long latePhase = -1;

    /** @param onLate runs on the watchdog's thread each time the limit passes, and must not block */
    public Guard(Supplier<Duration> limit, Consumer<LateCall> onLate) {
        this.limit = limit;
        this.onLate = onLate;
        Watchdog.add(this);
    }

    /**
     * For a thread that the server cannot do without, such as the router's. A late call is interrupted, and if that
     * does not help, the server exits and the next start sets the code's file aside.
     */
    public static Guard ofVitalThread() {
        return new Guard(() -> Duration.ofSeconds(3), late -> {
            if (late.again()) {
                ServerFailure.exit(
                        "The thread " + late.thread().getName() + " is stuck in " + late.method()
                                + Stacks.place(late.failure().getStackTrace()),
                        late.code());
            }
            late.thread().interrupt();
        });
    }

    /**
     * Runs the work on this thread. For one thread at a time; calls may nest.
     *
     * @param owner a class of the foreign code, which tells whose fault a failure is
     * @param name the method's name, for messages
     */
    public <T extends @Nullable Object> T call(Class<?> owner, String name, Callable<T> work) throws ForeignFailure {
        boolean outermost = enter(owner, name);
        try {
            return work.call();
        } catch (Throwable thrown) {
            throw caught(thrown);
        } finally {
            leave(outermost);
        }
    }

    /** As {@link #call}. */
    public void run(Class<?> owner, String name, Action work) throws ForeignFailure {
        boolean outermost = enter(owner, name);
        try {
            work.run();
        } catch (Throwable thrown) {
            throw caught(thrown);
        } finally {
            leave(outermost);
        }
    }

    private boolean enter(Class<?> owner, String name) {
        long now = phase.getPlain();
        if (now % 2 == 1) {
            return false;
        }
        thread = Thread.currentThread();
        code = owner;
        method = name;
        phase.setRelease(now + 1);
        return true;
    }

    private void leave(boolean outermost) {
        if (outermost) {
            long now = phase.getPlain();
            // A class that stayed here would keep its replaced version in memory.
            code = Guard.class;
            phase.setRelease(now + 1);
            if (latePhase == now) {
                Thread.interrupted();
            }
        }
    }

    /** Whether the call that runs now is past its deadline. */
    public boolean isLate() {
        return latePhase == phase.getAcquire();
    }

    /** For the watchdog's thread. */
    void look() {
        long now = phase.getAcquire();
        Thread running = thread;
        if (now % 2 == 0 || running == null) {
            return;
        }
        if (now != watchedPhase) {
            watchedPhase = now;
            deadline = Deadline.ofThread(running, limit.get());
        } else if (deadline.hasPassed()) {
            ForeignFailure failure = ForeignFailure.late(limit.get(), running, () -> phase.get() != now);
            LateCall late = new LateCall(running, code, method, failure, latePhase == now);
            deadline = Deadline.ofThread(running, limit.get());
            latePhase = now;
            if (isLate()) {
                onLate.accept(late);
            }
        }
    }

    @Override
    public void close() {
        Watchdog.remove(this);
    }

    /**
     * Runs the work on a new thread, and blocks until it ends or the limit passes. A late thread is interrupted, and
     * {@link StrayThreads} lists it for as long as it goes on.
     *
     * @param subject what runs, such as {@code the command hello}
     */
    public static <T extends @Nullable Object> T onOwnThread(String subject, Duration limit, Callable<T> work)
            throws ForeignFailure {
        GuardedCall<T> call = start(subject, work);
        try {
            return call.await(limit);
        } finally {
            call.giveUp();
        }
    }

    /** As {@link #onOwnThread}, for a caller that decides for itself how long to wait. */
    public static <T extends @Nullable Object> GuardedCall<T> start(String subject, Callable<T> work) {
        CompletableFuture<T> result = new CompletableFuture<>();
        Thread thread = Daemons.named("guarded: " + subject).newThread(() -> complete(result, work));
        thread.start();
        return new GuardedCall<>(subject, thread, result);
    }

    /** Hands the work to a thread that the caller keeps for foreign code. {@link #await} takes the result. */
    public static <T extends @Nullable Object> CompletableFuture<T> submit(Executor thread, Callable<T> work) {
        CompletableFuture<T> result = new CompletableFuture<>();
        thread.execute(() -> complete(result, work));
        return result;
    }

    /** Blocks until work that was submitted to this thread ends, or the limit passes. */
    public static <T extends @Nullable Object> T await(CompletableFuture<T> result, Thread thread, Duration limit)
            throws ForeignFailure {
        if (!Deadline.ofThread(thread, limit).await(result)) {
            throw ForeignFailure.late(limit, thread, result::isDone);
        }
        try {
            return result.join();
        } catch (CompletionException failed) {
            throw ForeignFailure.of(failed.getCause() == null ? failed : failed.getCause());
        }
    }

    private static <T extends @Nullable Object> void complete(CompletableFuture<T> result, Callable<T> work) {
        try {
            result.complete(work.call());
        } catch (Throwable thrown) {
            result.completeExceptionally(caught(thrown));
        }
    }

    /** Errors too: a student's endless recursion or missing class must not end a thread of the server's. */
    private static ForeignFailure caught(Throwable thrown) {
        if (thrown instanceof OutOfMemoryError) {
            HeapWatch.ranOut();
        }
        return ForeignFailure.of(thrown);
    }
}
