package org.simsa.core.rooms;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The tasks of one room, which run one after another on any of the {@link RoomThreads}. Callable from any thread. It
 * starts held.
 */
final class RoomQueue {
    /** A busy room gives its thread to others after this many tasks. */
    private static final int TASKS_PER_TURN = 64;

    private enum State {
        IDLE,
        /** Waiting for a thread, or running. */
        ACTIVE,
        /** Tasks are taken but not run, while the version's own thread works with the room. */
        HELD
    }

    private final Deque<Runnable> tasks = new ArrayDeque<>(2);
    private final RoomThreads threads;
    private final Runnable afterEach;
    private State state = State.HELD;

    /** Whether a pause of the version waits for this room. */
    private boolean awaited;

    private volatile long lateSince;
    private volatile boolean late;

    RoomQueue(RoomThreads threads, Runnable afterEach) {
        this.threads = threads;
        this.afterEach = afterEach;
    }

    synchronized void add(Runnable task) {
        tasks.add(task);
        if (state == State.IDLE) {
            activate();
        }
    }

    /** They come before those that wait. For a task of this queue, or while it is held. */
    synchronized void addFirst(List<Runnable> first) {
        for (int i = first.size() - 1; i >= 0; i--) {
            tasks.addFirst(first.get(i));
        }
    }

    /** False if it is at work. */
    synchronized boolean tryHold() {
        if (state == State.IDLE) {
            state = State.HELD;
        }
        return state == State.HELD;
    }

    synchronized void release() {
        if (state == State.HELD) {
            state = State.IDLE;
            if (!tasks.isEmpty()) {
                activate();
            }
        }
    }

    private void activate() {
        state = State.ACTIVE;
        awaited = true;
        threads.beginWork();
        threads.submit(this);
    }

    /** @param runner runs a task, and lets out only what ends its thread */
    void takeTurn(Consumer<Runnable> runner) {
        for (int i = 0; i < TASKS_PER_TURN; i++) {
            Runnable task = next();
            if (task == null) {
                return;
            }
            try {
                runner.accept(task);
                runner.accept(afterEach);
            } catch (RuntimeException | Error escaped) {
                // Left active with no thread, the room would be stuck, and every pause would wait for it.
                threads.submit(this);
                throw escaped;
            } finally {
                late = false;
            }
        }
        threads.submit(this);
    }

    private synchronized @Nullable Runnable next() {
        Runnable task = tasks.poll();
        if (task == null) {
            state = State.IDLE;
            late = false;
            stopBeingAwaited();
        }
        return task;
    }

    /** The task that runs is past its deadline, so a pause is not to wait for it as for ordinary work. */
    synchronized void markLate(long since) {
        if (state == State.ACTIVE) {
            lateSince = since;
            late = true;
            stopBeingAwaited();
        }
    }

    synchronized void stopBeingAwaited() {
        if (awaited) {
            awaited = false;
            threads.endWork();
        }
    }

    boolean isLate() {
        return late;
    }

    boolean hasBeenLateFor(Duration time) {
        return late && System.nanoTime() - lateSince >= time.toNanos();
    }

    /** Takes out the tasks that have not begun. */
    synchronized List<Runnable> drain() {
        List<Runnable> left = List.copyOf(tasks);
        tasks.clear();
        return left;
    }
}
