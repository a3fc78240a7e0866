package org.simsa.core.atomic;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Store;

/**
 * What one atomic callback has done so far. It belongs to the thread that runs the callback, so what a module's other
 * threads do is no part of it.
 */
public final class Transaction {
    private static final ThreadLocal<@Nullable Transaction> CURRENT = new ThreadLocal<>();

    private static final long MOST_HELD_BYTES = Runtime.getRuntime().maxMemory() / 16;
    private static final int EFFECT_BYTES = 64;

    private final List<Runnable> effects = new ArrayList<>();
    private final List<Runnable> undoings = new ArrayList<>(0);
    private final List<Runnable> endings = new ArrayList<>(0);
    private final Store store;
    private @Nullable StagedWrites writes;
    private long heldBytes;

    private Transaction(Store store) {
        this.store = store;
    }

    /** End it with {@link #commit} or {@link #undo}. */
    public static Transaction begin(Store store) {
        Transaction begun = new Transaction(store);
        CURRENT.set(begun);
        return begun;
    }

    /** Null outside an atomic callback. */
    public static @Nullable Transaction current() {
        return CURRENT.get();
    }

    /** Runs the effect once the current callback has succeeded; outside an atomic one, now. */
    public static void whenCommitted(Runnable effect) {
        whenCommitted(0, effect);
    }

    /** @param bytes what the effect holds meanwhile */
    public static void whenCommitted(int bytes, Runnable effect) {
        Transaction open = current();
        if (open == null) {
            effect.run();
        } else {
            open.hold(bytes);
            open.effects.add(effect);
        }
    }

    /** For what has been done already, and must be taken back if the current callback fails. */
    public static void ifUndone(Runnable undoing) {
        Transaction open = current();
        if (open != null) {
            open.undoings.add(undoing);
        }
    }

    /** Runs either way, before the effects. */
    public void atEnd(Runnable ending) {
        endings.add(ending);
    }

    void hold(int bytes) {
        heldBytes += bytes + EFFECT_BYTES;
        if (heldBytes > MOST_HELD_BYTES) {
            throw new IllegalStateException("an atomic callback may send and store " + (MOST_HELD_BYTES >> 20)
                    + " MiB, a sixteenth of the heap; leave the rest to a timer");
        }
    }

    /** What the current callback has written to this store; null outside an atomic callback of the store's module. */
    public static @Nullable StagedWrites writesTo(Store store) {
        Transaction open = current();
        if (open == null || !open.store.equals(store)) {
            return null;
        }
        open.writes = Objects.requireNonNullElseGet(open.writes, () -> new StagedWrites(open));
        return open.writes;
    }

    /** Empty if the callback has written nothing. */
    public Optional<StagedWrites> writes() {
        return Optional.ofNullable(writes).filter(staged -> !staged.values().isEmpty());
    }

    /** Its writes must be stored by now. */
    public void commit() {
        end();
        writes().ifPresent(StagedWrites::succeed);
        effects.forEach(Runnable::run);
    }

    public void undo() {
        end();
        for (int i = undoings.size() - 1; i >= 0; i--) {
            undoings.get(i).run();
        }
        writes().ifPresent(StagedWrites::fail);
    }

    private void end() {
        CURRENT.set(null);
        endings.forEach(Runnable::run);
    }
}
