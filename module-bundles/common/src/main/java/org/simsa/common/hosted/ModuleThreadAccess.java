package org.simsa.common.hosted;

import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.simsa.api.ModuleContext;
import org.simsa.spi.AdminException;

/**
 * The way from other threads, such as the console's, to a running module: what is asked here is done on its thread.
 *
 * @param <S> the module's state, which the work is given
 */
public class ModuleThreadAccess<S> {
    private record Serving<S>(ModuleContext context, S state) {
        /** Unlike a timer, this is not lost if a swap comes first. */
        void post(Consumer<S> work) {
            context.whenDone(CompletableFuture.allOf(), (nothing, never) -> work.accept(state));
        }
    }

    private final AtomicReference<@Nullable Serving<S>> serving = new AtomicReference<>();
    private final String module;
    private final Duration patience;

    /** @param module what the module is called at the start of a sentence */
    protected ModuleThreadAccess(String module, Duration patience) {
        this.module = module;
        this.patience = patience;
    }

    /** Returns the way to leave, which does nothing once a newer instance has taken the place. */
    public final Runnable serve(ModuleContext context, S state) {
        Serving<S> instance = new Serving<>(context, state);
        serving.set(instance);
        return () -> serving.compareAndSet(instance, null);
    }

    /** Hands the work over without waiting. It is dropped if the module is not running. */
    public final void tell(Consumer<S> work) {
        Serving<S> now = serving.get();
        if (now != null) {
            now.post(work);
        }
    }

    /** Waits for the answer. A question that the module has not begun in time is withdrawn. */
    public final <T> T ask(Function<S, T> question) throws InterruptedException {
        Serving<S> now = serving.get();
        if (now == null) {
            throw new AdminException(module + " is not running on this server.");
        }
        FutureTask<T> answer = new FutureTask<>(() -> question.apply(now.state()));
        now.post(state -> answer.run());
        try {
            return await(answer);
        } finally {
            answer.cancel(false);
        }
    }

    /** Asks for work that ends later, and waits for its end too. */
    public final <T> T askAndAwait(Function<S, CompletionStage<T>> question) throws InterruptedException {
        return await(ask(question).toCompletableFuture());
    }

    /** What the console says of a question that threw. */
    protected String explain(Throwable failure) {
        return requireNonNullElse(failure.getMessage(), failure.toString());
    }

    private <T> T await(Future<T> work) throws InterruptedException {
        try {
            return work.get(patience.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException e) {
            throw new AdminException(explain(requireNonNullElse(e.getCause(), e)), e);
        } catch (TimeoutException e) {
            throw new AdminException(module + " did not answer in " + patience.toSeconds() + " seconds.", e);
        }
    }
}
