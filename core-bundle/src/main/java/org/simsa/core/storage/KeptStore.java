package org.simsa.core.storage;

import java.security.MessageDigest;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.simsa.core.state.KeptFields;
import org.simsa.core.state.StoredState;
import org.simsa.core.state.bytes.StateBytes;
import org.simsa.core.state.bytes.StateException;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.Copying;
import org.simsa.spi.guard.Deadline;
import org.simsa.spi.guard.Digests;
import org.simsa.spi.guard.ForeignFailure;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gets one module's kept fields into the database, and knows for each room whether they are there. It outlasts swaps,
 * so a room's changes reach the database in order, and a problem shows until it is over. Callable from any thread.
 */
public final class KeptStore {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.module");
    private static final int LARGEST = 64 << 20;
    private static final int MOST_LOGGED = 100;

    /** How much of the heap may wait for the database. */
    private static final int MOST_WAITING_BYTES =
            (int) Math.max(2 << 20, Math.min(16 << 20, Runtime.getRuntime().maxMemory() / 32));

    /** A running module would rather try again than keep its messages waiting. */
    private static final Duration USUAL_PATIENCE = Duration.ofSeconds(1);

    /** A write that has not advanced for this long shows as a problem, though it may yet succeed. */
    private static final Duration OVERDUE = Duration.ofSeconds(5);

    /** The newest attempt for a room. It has no digest if it stores nothing, or has failed. */
    private static final class Attempt {
        byte @Nullable [] digest;
        boolean failedRemoval;

        /** A later change waits behind it, so it need not begin. */
        volatile boolean replaced;

        /** It must begin even so, since it stores values too. */
        final boolean essential;

        Attempt(ValueChanges others) {
            essential = !others.writes().isEmpty();
        }
    }

    private final Semaphore waitingBytes = new Semaphore(MOST_WAITING_BYTES);
    private final Map<String, CompletableFuture<?>> underWay = new ConcurrentHashMap<>();
    /** For each room with a change under way, when that last advanced. */
    private final Map<String, Long> advancedAt = new ConcurrentHashMap<>();

    private final AtomicLong progress = new AtomicLong();
    private final StoredValues values;

    // Guarded by this.
    private final Map<String, Attempt> newest = new HashMap<>();
    private final Map<String, String> problems = new TreeMap<>();
    private final Set<String> logged = new HashSet<>();
    private boolean removalOfAllFailed;
    private boolean retryDue;

    private volatile String name;
    private volatile boolean vital = true;
    private volatile Duration patience = USUAL_PATIENCE;
    private volatile Consumer<Runnable> later = task -> {};

    /** Changes when the module ends, which calls off the writes that have not been made. */
    private volatile int life;

    public KeptStore(String name, StoreHolder storage) {
        this.name = name;
        this.values = new StoredValues(name, storage);
    }

    public String name() {
        return name;
    }

    /** Whether it is a failure if the module ends with fields that are not stored. */
    public boolean isVital() {
        return vital;
    }

    public void setVital(boolean isVital) {
        vital = isVital;
    }

    public StoredValues values() {
        return values;
    }

    /**
     * A version begins to serve.
     *
     * @param sameState whether it goes on with the state of the one before, and so with its problems
     * @param delay runs a task a little later, on a thread that may block
     */
    public void begin(String spelling, boolean sameState, Consumer<Runnable> delay) {
        synchronized (this) {
            name = spelling;
            later = delay;
            retryDue = false;
            logged.clear();
            if (!sameState) {
                forgetProblems();
            }
        }
        resume();
        retryRemovalsLater();
    }

    public synchronized void forgetProblems() {
        newest.clear();
        problems.clear();
        removalOfAllFailed = false;
    }

    /**
     * @param writer is given the most bytes that it may write
     * @param onFailure runs on any thread if trying again may help
     */
    public void save(String room, IntFunction<KeptFields.Written> writer, Runnable onFailure) {
        Copying.noteProgress();
        KeptFields.Written state = null;
        try {
            state = writer.apply(LARGEST);
            byte[] digest = digestOf(state.bytes());
            if (!isNewest(room, digest)) {
                submit(room, state, digest, ValueChanges.NONE, onFailure);
                return;
            }
        } catch (StateException refusal) {
            report(room, String.valueOf(refusal.getMessage()));
            if (refusal.isTemporary()) {
                onFailure.run();
            }
        } catch (RuntimeException | StackOverflowError | OutOfMemoryError | LinkageError thrown) {
            // From a collection of the module's own, or one that another thread has changed.
            report(room, "reading them " + ForeignFailure.of(thrown).predicate() + ".");
            onFailure.run();
        }
        if (state != null) {
            state.bytes().close();
        }
    }

    /**
     * Stores the fields and an atomic callback's values in one transaction.
     *
     * @throws StateException if the fields cannot be written out, or the database is far behind
     */
    public CompletableFuture<Void> saveWith(String room, IntFunction<KeptFields.Written> writer, ValueChanges others) {
        KeptFields.Written state = writer.apply(LARGEST);
        try {
            return submit(room, state, digestOf(state.bytes()), others, () -> {});
        } catch (StateException behind) {
            state.bytes().close();
            throw behind;
        }
    }

    private synchronized boolean isNewest(String room, byte[] digest) {
        Attempt last = newest.get(room);
        return last != null && Arrays.equals(last.digest, digest);
    }

    private CompletableFuture<Void> submit(
            String room, KeptFields.Written state, byte[] digest, ValueChanges others, Runnable onFailure) {
        Attempt attempt = new Attempt(others);
        attempt.digest = digest;
        String flaw = state.incomplete() ? flawOf(state.bytes()) : "";
        int weight = Math.min(state.bytes().size(), StoredValues.PART_BYTES);
        awaitRoom(weight);
        return inOrder(
                room, attempt, () -> true, wanted -> values.write(room, state.bytes(), wanted, others), failure -> {
                    state.bytes().close();
                    waitingBytes.release(weight);
                    if (settle(room, attempt, failure == null ? flaw : notStored(failure), failure)
                            && failure != null) {
                        onFailure.run();
                    }
                });
    }

    private static String flawOf(StateBytes bytes) {
        return StoredState.read(bytes).refusals().entrySet().stream()
                .map(refused -> "the kept field " + refused.getKey() + " holds " + refused.getValue()
                        + ", so it is not stored: a swap will be refused and a restart will reset it.")
                .collect(Collectors.joining(" And "));
    }

    private void awaitRoom(int weight) {
        try {
            if (waitingBytes.tryAcquire(weight)
                    || waitingBytes.tryAcquire(weight, patience.toMillis(), TimeUnit.MILLISECONDS)) {
                return;
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        throw new StateException("the database is too far behind.", true);
    }

    /** @param stillDue is asked under the lock, so that no newer save can come before the removal */
    public void remove(String room, BooleanSupplier stillDue) {
        removeWith(room, stillDue, ValueChanges.NONE);
    }

    /** As {@link #remove}, in one transaction with an atomic callback's values. It does nothing unless it is still due. */
    public CompletableFuture<Void> removeWith(String room, BooleanSupplier stillDue, ValueChanges others) {
        Attempt attempt = new Attempt(others);
        return inOrder(room, attempt, stillDue, wanted -> values.remove(room, wanted, others), failure -> {
            synchronized (this) {
                // A room whose callback is undone goes on.
                attempt.failedRemoval = failure != null && !attempt.essential;
                settle(room, attempt, failure == null ? "" : notRemoved(failure), failure);
                if (failure == null) {
                    newest.remove(room, attempt);
                }
            }
            retryRemovalsLater();
        });
    }

    /** Removes what earlier versions stored for these rooms. Blocks, and says whether there was any. */
    public boolean removeAll(Predicate<String> wanted) {
        List<String> rooms;
        try {
            rooms = values.rooms().stream().filter(wanted).toList();
        } catch (StateException unreadable) {
            synchronized (this) {
                removalOfAllFailed = true;
            }
            retryRemovalsLater();
            return false;
        }
        synchronized (this) {
            removalOfAllFailed = false;
        }
        rooms.forEach(room -> remove(room, () -> !newest.containsKey(room)));
        return !rooms.isEmpty();
    }

    private synchronized void retryRemovalsLater() {
        if (!retryDue && (removalOfAllFailed || !problems.isEmpty())) {
            retryDue = true;
            later.accept(this::retryRemovals);
        }
    }

    /** A failed write is repeated by the room that has the fields, but a room that has ended repeats nothing. */
    private void retryRemovals() {
        List<String> rooms;
        boolean all;
        synchronized (this) {
            retryDue = false;
            all = removalOfAllFailed;
            rooms = problems.keySet().stream().filter(this::isFailedRemoval).toList();
        }
        rooms.forEach(room -> remove(room, () -> isFailedRemoval(room)));

        if (all) {
            removeAll(room -> true);
        }
    }

    private boolean isFailedRemoval(String room) {
        Attempt last = newest.get(room);
        return last != null && last.failedRemoval;
    }

    private CompletableFuture<Void> inOrder(
            String room,
            Attempt attempt,
            BooleanSupplier stillDue,
            Function<BooleanSupplier, CompletableFuture<Void>> change,
            Consumer<@Nullable Throwable> onEnd) {
        int began = life;
        CompletableFuture<Void> ended = new CompletableFuture<>();
        CompletableFuture<?> before;
        synchronized (this) {
            if (!stillDue.getAsBoolean()) {
                return CompletableFuture.allOf();
            }
            Optional.ofNullable(newest.put(room, attempt)).ifPresent(last -> last.replaced = !last.essential);
            before = Objects.requireNonNullElse(underWay.put(room, ended), CompletableFuture.allOf());
        }
        BooleanSupplier wanted = () -> {
            progress.incrementAndGet();
            advancedAt.put(room, System.nanoTime());
            return life == began;
        };
        return before.thenCompose(done -> attempt.replaced ? CompletableFuture.allOf() : change.apply(wanted))
                .whenComplete((done, failure) -> {
                    try {
                        onEnd.accept(failure);
                    } finally {
                        advancedAt.remove(room);
                        underWay.remove(room, ended);
                        ended.complete(null);
                    }
                });
    }

    /** Any failure shows, but only the newest attempt can end a problem. Returns whether this is that one. */
    private synchronized boolean settle(String room, Attempt attempt, String problem, @Nullable Throwable failure) {
        boolean isNewest = newest.get(room) == attempt;
        if (!isNewest && (failure == null || !newest.containsKey(room))) {
            return false;
        }
        attempt.digest = failure == null ? attempt.digest : null;
        if (problem.isEmpty()) {
            problems.remove(room);
        } else if (problems.put(room, problem) == null && logged.size() < MOST_LOGGED && logged.add(problem)) {
            LOG.warn("{}: {}", name, Printable.of(StoredValues.inRoom(room, problem)));
        }
        if (problems.isEmpty()) {
            logged.clear();
        }
        return isNewest;
    }

    /** The room's fields, as they are now, are not in the database. */
    public synchronized void report(String room, String reason) {
        Attempt failed = new Attempt(ValueChanges.NONE);
        newest.put(room, failed);
        settle(room, failed, "its kept fields are not stored: " + reason, null);
    }

    private static String notStored(Throwable failure) {
        return "its kept fields cannot be stored: " + messageOf(failure);
    }

    private static String notRemoved(Throwable failure) {
        return "its old kept state cannot be removed: " + messageOf(failure);
    }

    private static String messageOf(Throwable failure) {
        Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
        return String.valueOf(Objects.requireNonNullElse(cause, failure).getMessage());
    }

    /** No later chance follows the next saves, so they wait this long for the database. */
    public void beginLastSaves(Duration limit) {
        patience = limit;
        retryRemovals();
    }

    public void resume() {
        patience = USUAL_PATIENCE;
    }

    /** Blocks until the writes have ended, or none has advanced for this long. */
    public void awaitWritesQuietly(Duration limit) {
        new Deadline(limit, progress::get)
                .await(CompletableFuture.allOf(underWay.values().toArray(CompletableFuture<?>[]::new)));
    }

    /** As {@link #awaitWritesQuietly}. Those that are left count as failed. */
    public void awaitWrites(Duration limit) {
        awaitWritesQuietly(limit);
        underWay.keySet().forEach(room -> report(room, "the database did not answer in time (module.start-time)."));
    }

    /** The module has ended here. Another node may store its fields from now on. */
    public synchronized void end() {
        life = life + 1;
        later = task -> {};
        newest.clear();
    }

    /** By room, a sentence for each whose fields the database does not have as they are. */
    public synchronized Map<String, String> problems() {
        Map<String, String> all = new TreeMap<>(problems);
        advancedAt.forEach((room, time) -> {
            if (System.nanoTime() - time > OVERDUE.toNanos()) {
                all.putIfAbsent(
                        room,
                        "its kept fields are not stored: the database has not answered for more than "
                                + OVERDUE.toSeconds() + " s.");
            }
        });
        if (removalOfAllFailed) {
            all.putIfAbsent(StoredValues.NO_ROOM, "its old kept state cannot be removed, since the database fails.");
        }
        return all;
    }

    private static byte[] digestOf(StateBytes bytes) {
        MessageDigest digest = Digests.sha256();
        int step = 64 << 10;
        for (int from = 0; from < bytes.size(); from += step) {
            digest.update(bytes.copy(from, Math.min(step, bytes.size() - from)));
        }
        return digest.digest();
    }
}
