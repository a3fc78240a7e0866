package org.simsa.modules.mq.delivery;

import static java.util.Objects.requireNonNull;

import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.simsa.api.ModuleContext;
import org.simsa.modules.mq.rows.MqTables;
import org.simsa.modules.mq.wire.ErrorId;
import org.simsa.modules.mq.wire.MqRejection;
import org.simsa.store.Database;

/**
 * The module's way to the database: one transaction at a time, while the next is gathered. After a failure nothing
 * in memory is trusted, and the module is stale until it has loaded the database's summary again. The exception is work
 * that a full disk refused, since that is known to have changed nothing.
 */
public final class MqTransactions {
    private static final Duration RETRY = Duration.ofSeconds(1);
    private static final String DISK_FULL_STATE = "53100";

    /** Receives these events on the module's thread. */
    public interface Listener {
        /** {@code interrupted} says that this process was not the owner all along. */
        void loaded(MqTables.Summary summary, boolean interrupted);

        /** Another server has taken the queues over, for good. */
        void fenced(MqRejection reason);
    }

    private final ModuleContext context;
    private final Database database;
    private final Listener listener;
    private @Nullable Runnable underWay;
    private @Nullable MqRejection problem = ErrorId.ESTORE.because("The queues are not loaded yet.");
    private volatile boolean owned;
    private volatile boolean interrupted;
    private Consumer<MqRejection> onFailure = reason -> {};
    private Runnable onIdle = () -> {};

    public MqTransactions(ModuleContext context, Database database, Listener listener) {
        this.context = context;
        this.database = database;
        this.listener = listener;
    }

    void report(Runnable idle, Consumer<MqRejection> failure) {
        onIdle = idle;
        onFailure = failure;
    }

    /** Takes ownership, the first time, and then reads the summary. It is tried again until it works. */
    public void load() {
        CompletionStage<Boolean> claim = owned
                ? CompletableFuture.completedStage(true)
                : database.takeOwnership(context.name()).thenApply(kept -> {
                    interrupted = !kept;
                    owned = true;
                    return kept;
                });
        follow(
                claim.thenCompose(kept -> transact(MqTables::summary)),
                false,
                summary -> {
                    problem = null;
                    listener.loaded(summary, interrupted);
                    interrupted = false;
                },
                reason -> {});
    }

    /** Takes the step in a task of its own, and then looks for work. A swap does not wait for it. */
    void later(Runnable step) {
        context.after(Duration.ZERO, () -> {
            step.run();
            onIdle.run();
        });
    }

    /** Whether a transaction may be started. */
    boolean isFree() {
        return underWay == null && problem == null;
    }

    /**
     * With {@code refusable}, a full disk does not make the module stale; the caller must undo its changes in memory.
     */
    <T> void start(Function<MqTables, T> work, boolean refusable, Consumer<T> success, Consumer<MqRejection> failure) {
        follow(transact(work), refusable, success, failure);
    }

    private <T> CompletionStage<T> transact(Function<MqTables, T> work) {
        return database.transact(context.name(), sql -> work.apply(new MqTables(sql)));
    }

    private <T> void follow(
            CompletionStage<T> work, boolean refusable, Consumer<T> success, Consumer<MqRejection> failure) {
        Runnable finish = () -> {
            underWay = null;
            T result;
            try {
                result = work.toCompletableFuture().join();
            } catch (CompletionException e) {
                if (refusable && isDiskFull(e)) {
                    failure.accept(rejection(e));
                } else {
                    failed(e, failure);
                }
                return;
            }
            success.accept(result);
        };
        underWay = finish;
        context.whenDone(work, (result, thrown) -> {
            // Skipped if finish() has already handled this transaction.
            if (underWay == finish) {
                finish.run();
            }
            onIdle.run();
        });
    }

    private static boolean isDiskFull(CompletionException thrown) {
        return requireNonNull(thrown.getCause()).getCause() instanceof SQLException cause
                && DISK_FULL_STATE.equals(cause.getSQLState());
    }

    private void failed(CompletionException thrown, Consumer<MqRejection> failure) {
        boolean fenced = owned && database.isFenced(context.name());
        MqRejection reason = fenced
                ? ErrorId.EFENCED.because("Another server has taken over the queues in this database.")
                : rejection(thrown);
        problem = reason;
        failure.accept(reason);
        onFailure.accept(reason);
        if (fenced) {
            listener.fenced(reason);
        } else {
            context.after(RETRY, this::load);
        }
    }

    /** Blocks the module's thread until the running transaction ends, which also slows the senders. */
    void finish() {
        if (underWay != null) {
            underWay.run();
        }
    }

    /** Waits for a load that is under way, and throws the {@link MqRejection} that explains why the module is stale. */
    public void requireReady() {
        if (problem != null) {
            finish();
        }
        if (problem != null) {
            throw problem;
        }
    }

    /** Blocks the module's thread until the work is committed, so that later packets see its effect. */
    <T> T now(Function<MqTables, T> work, boolean refusable) {
        finish();
        requireReady();
        List<T> result = new ArrayList<>();
        List<MqRejection> failure = new ArrayList<>();
        start(work, refusable, result::add, failure::add);
        finish();
        if (!failure.isEmpty()) {
            throw failure.get(0);
        }
        return result.get(0);
    }

    /** Finds out, while nothing is being written, whether another server has taken over. */
    public void checkOwnership() {
        if (isFree()) {
            start(tables -> true, false, done -> {}, reason -> {});
        }
    }

    public boolean isFenced() {
        return problem != null && problem.id() == ErrorId.EFENCED;
    }

    /** Blocks until the store answers. */
    public static <T> T answerOf(CompletionStage<T> work) {
        try {
            return work.toCompletableFuture().join();
        } catch (CompletionException e) {
            throw rejection(e);
        }
    }

    private static MqRejection rejection(CompletionException failure) {
        return ErrorId.ESTORE.because(
                String.valueOf(requireNonNull(failure.getCause()).getMessage()).replace('<', '('));
    }
}
