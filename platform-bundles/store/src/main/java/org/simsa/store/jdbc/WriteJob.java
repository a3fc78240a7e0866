package org.simsa.store.jdbc;

import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.simsa.api.StoreException;
import org.simsa.store.Sql;

/** One request to the {@link Committer}. */
final class WriteJob<T> {
    /** The module name of a job that needs no ownership check. */
    static final String NO_MODULE = "";

    private static final int OVERHEAD_BYTES = 512;

    final CompletableFuture<T> done = new CompletableFuture<>();
    final String module;
    final int weight;

    /** Whether the work is a module's code, and not the store's. */
    final boolean foreign;

    /** In a cluster, the epoch in which it was asked for. Set before it is submitted. */
    @Nullable
    OwnerEpoch epoch;

    private final Function<? super JdbcSession, T> work;
    private Runnable success = () -> {};

    /** {@code bytes} is roughly the memory that the work holds. */
    WriteJob(String module, int bytes, Function<? super JdbcSession, T> work) {
        this(module, bytes, false, work);
    }

    private WriteJob(String module, int bytes, boolean foreign, Function<? super JdbcSession, T> work) {
        this.foreign = foreign;
        this.module = module;
        this.weight = bytes + OVERHEAD_BYTES;
        this.work = work;
    }

    static <T> WriteJob<T> ofModule(String module, Function<Sql, T> work) {
        return new WriteJob<>(module, 0, true, work);
    }

    Class<?> code() {
        return work.getClass();
    }

    void run(JdbcSession session) {
        T result = work.apply(session);
        success = () -> {
            if (epoch != null) {
                epoch.committed();
            }
            done.complete(result);
        };
    }

    boolean takesOwnership() {
        return epoch != null && epoch.isPending();
    }

    void refuse(StoreException reason) {
        success = () -> done.completeExceptionally(reason);
    }

    /** Reports the outcome of the last {@link #run} or {@link #refuse}. */
    void committed() {
        success.run();
    }
}
