package org.simsa.store.jdbc;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.simsa.api.StoreException;
import org.simsa.settings.catalogue.StoreSettings;
import org.simsa.spi.Names;
import org.simsa.spi.guard.CodeOwner;
import org.simsa.spi.settings.Settings;
import org.simsa.store.Database;
import org.simsa.store.Sql;

/** The database, with one connection for writing and one for reading. Neither is opened before it is needed. */
public final class JdbcDatabase implements Database, AutoCloseable {
    private final Map<String, Executor> resultThreads = new ConcurrentHashMap<>();
    final SqlEngine engine;
    final Owners owners;
    final DatabaseHealth health;
    final Committer committer;
    private final ReconnectingSession reading;
    private final Duration timeout;

    /** Touches neither the disk nor the network. */
    public JdbcDatabase(Path dataFolder, Settings settings) {
        String url = settings.get(StoreSettings.URL);
        timeout = settings.get(StoreSettings.TIMEOUT);
        engine = url.isEmpty()
                ? new SqliteEngine(dataFolder.resolve("simsa.db"), timeout)
                : new PostgresEngine(url, timeout);
        owners = new Owners(engine);
        health = new DatabaseHealth(engine);
        committer = new Committer(engine, owners, health, timeout);
        reading = new ReconnectingSession(engine);
    }

    @Override
    public CompletionStage<String> identity() {
        return handOver(WriteJob.NO_MODULE, write(JdbcDatabase::identityIn));
    }

    @Override
    public boolean isShareable() {
        return !(engine instanceof SqliteEngine);
    }

    @Override
    public CompletionStage<Boolean> takeOwnership(String module) {
        String folded = Names.fold(module);
        Optional<OwnerEpoch> epoch = owners.epochOf(folded);
        if (epoch.isPresent()) {
            // The cluster decides who owns the module, so this only checks.
            return handOver(folded, epoch.get().settle());
        }
        WriteJob<Boolean> claim = new WriteJob<>(WriteJob.NO_MODULE, 0, sql -> owners.claim(sql, folded));
        CompletionStage<Boolean> claimed = claim.done.thenApply(kept -> {
            owners.claimed(folded);
            return kept;
        });
        CompletionStage<Boolean> answer = handOver(folded, claimed);
        committer.submit(claim);
        return answer;
    }

    @Override
    public boolean isFenced(String module) {
        return owners.isFenced(Names.fold(module));
    }

    @Override
    public <T> CompletionStage<T> transact(String module, Function<Sql, T> work) {
        WriteJob<T> job = WriteJob.ofModule(Names.fold(module), work);
        // Otherwise a thread that a deposed instance left running could write once the module came back to this node.
        if (owners.epochOf(job.module).isPresent()
                && CodeOwner.current().filter(CodeOwner::isRetired).isPresent()) {
            return CompletableFuture.failedStage(new StoreException("This version of the module has been stopped."));
        }
        CompletionStage<T> answer = handOver(job.module, job.done);
        submit(job);
        return answer;
    }

    /** What a module attaches to the stage runs on a thread for that module, where it cannot hold up the writer. */
    private <T> CompletionStage<T> handOver(String module, CompletionStage<T> work) {
        Executor thread = resultThreads.computeIfAbsent(module, name -> StoreThreads.pool("store-answers-" + name, 1));
        CompletableFuture<T> answer = new CompletableFuture<>();
        work.whenCompleteAsync(
                (result, failure) -> {
                    if (failure == null) {
                        answer.complete(result);
                    } else {
                        answer.completeExceptionally(failure);
                    }
                },
                thread);
        return answer;
    }

    /** A transaction that belongs to no module. */
    public <T> CompletableFuture<T> write(Function<Sql, T> work) {
        return committer.submit(new WriteJob<>(WriteJob.NO_MODULE, 0, work));
    }

    void submit(WriteJob<?> job) {
        job.epoch = owners.epochOf(job.module).orElse(null);
        committer.submit(job);
    }

    /** Blocks until the former owner can write no more, since what is read before that may yet change. */
    void awaitOwnership(String module) {
        try {
            owners.epochOf(module)
                    .filter(OwnerEpoch::isPending)
                    .ifPresent(epoch -> epoch.settle().join());
        } catch (CompletionException failure) {
            throw new StoreException(
                    String.valueOf(requireNonNull(failure.getCause()).getMessage()), failure);
        }
    }

    /** Reads what has been committed, on the caller's thread and without waiting for writes. */
    public <T> T read(Function<Sql, T> work) {
        try {
            if (!reading.turn.tryLock(timeout.toMillis(), TimeUnit.MILLISECONDS)) {
                throw new StoreException("The database did not answer within store.timeout.");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new StoreException("The wait for the database was interrupted.", e);
        }
        try {
            if (reading.isRetired()) {

                throw new StoreException("the store has stopped");
            }
            return reading.use(session -> {
                session.requireSamePlace();
                return work.apply(session);
            });
        } catch (StoreException failure) {
            throw health.failed(failure);
        } finally {
            reading.endTurn();
        }
    }

    /** The database's identity, for work that is already running. */
    public static String identityIn(Sql sql) {
        return sql.query("SELECT database_id FROM simsa_schema", row -> row.getString(1))
                .get(0);
    }

    /** Writes a consistent copy to a new file, while reads and writes go on. Returns what it lacks. */
    public List<String> backUp(Path file) throws IOException {
        if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
            throw new FileAlreadyExistsException(file.toString());
        }
        Path part =
                Files.createTempFile(file.toAbsolutePath().getParent(), ".backup", ".part", OwnerOnly.attributes(file));
        try (JdbcSession session = JdbcSession.open(engine)) {
            List<String> leftOut = session.backUp(part);
            OwnerOnly.publish(part, file);
            return leftOut;
        } finally {
            Files.deleteIfExists(part);
        }
    }

    @Override
    public void close() {
        reading.closeWhenFree();
        committer.close();
        owners.storeStopped();
    }
}
