package org.simsa.client;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A client's copy of the module's state. The reading thread changes it, and any thread may look. */
final class LiveState {
    private final List<Watcher> watchers = new CopyOnWriteArrayList<>();
    private final AtomicBoolean showingDue = new AtomicBoolean();
    private final HandlerQueue handlers;
    private volatile @Nullable Map<String, @Nullable Object> state;
    private volatile boolean stale;

    private static final class Watcher {
        private final Consumer<Map<String, @Nullable Object>> handler;
        private @Nullable Object shown;

        Watcher(Consumer<Map<String, @Nullable Object>> handler) {
            this.handler = handler;
        }

        @SuppressWarnings("ReferenceEquality") // Each change makes another map.
        void show(Map<String, @Nullable Object> newest) {
            if (newest != shown) {
                shown = newest;
                HandlerQueue.attempt(() -> handler.accept(newest));
            }
        }
    }

    LiveState(HandlerQueue handlers) {
        this.handlers = handlers;
    }

    Optional<Map<String, @Nullable Object>> current() {
        return Optional.ofNullable(state);
    }

    boolean isStale() {
        return stale;
    }

    /** Changes are missed from now on, until the whole state comes. */
    void markStale() {
        stale = true;
    }

    /** @throws IllegalArgumentException if it is no object */
    @SuppressWarnings("unchecked") // JSON's keys are strings.
    void replace(@Nullable Object whole) {
        if (!(whole instanceof Map<?, ?>)) {
            throw new IllegalArgumentException("a state must be an object");
        }
        state = (Map<String, @Nullable Object>) whole;
        stale = false;
        showSoon();
    }

    /** @throws IllegalArgumentException if it does not fit */
    void patch(@Nullable Object operations) {
        // Later patches build on one that was missed, so they would make a state that never was.
        if (!stale) {
            replace(StatePatch.apply(state, operations));
        }
    }

    Runnable watch(Consumer<Map<String, @Nullable Object>> handler) {
        Watcher watcher = new Watcher(handler);
        watchers.add(watcher);
        showSoon();
        return () -> watchers.remove(watcher);
    }

    /** Watchers get the newest state and skip those that it has overtaken, so a bot never acts on an old turn. */
    private void showSoon() {
        if (!showingDue.getAndSet(true)) {
            handlers.putAtOnce(() -> {
                showingDue.set(false);
                watchers.forEach(watcher -> current().ifPresent(watcher::show));
            });
        }
    }
}
