package org.simsa.core.checks;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.simsa.core.checkfile.CheckLine;
import org.simsa.spi.Names;
import org.simsa.spi.guard.ForeignFailure;

/** What has come of one check so far. For the check's thread, unless a method says otherwise. */
public final class CheckState {
    static final long MOST_UNREAD_BYTES = 64 << 20;

    private static final int MESSAGE_OVERHEAD = 100;
    private static final int MOST_EXCEPTIONS = 100;

    /** Those that have come since the last look, the latest of each player. */
    final Map<CheckPlayer, CheckPlayer.Arrival> refusals = new LinkedHashMap<>();

    /** Those who have been sent anything since the last look. */
    final Set<CheckPlayer> addressed = new LinkedHashSet<>();

    /** What the module of a replay has done, as the words after "module". */
    final Deque<String> effects = new ArrayDeque<>();

    /** Exceptions that fail the check, unless a line expects them. */
    final Queue<ForeignFailure> exceptions = new ArrayBlockingQueue<>(MOST_EXCEPTIONS);

    private final Map<String, CheckPlayer> players = new LinkedHashMap<>();
    private final Map<String, CheckPlayer> bySpelling = new HashMap<>();
    private final AtomicReference<@Nullable CheckFailure> failure = new AtomicReference<>();
    private final boolean replay;
    private volatile @Nullable ForeignFailure explanation;
    private @Nullable CheckLine action;
    private long unreadBytes;

    CheckState(boolean replay) {
        this.replay = replay;
    }

    boolean isReplay() {
        return replay;
    }

    /** Letter case does not matter, as on a server. */
    public CheckPlayer player(String name) {
        CheckPlayer known = bySpelling.get(name);
        if (known == null) {
            known = players.computeIfAbsent(Names.fold(name), first -> new CheckPlayer(name, this));
            bySpelling.put(name, known);
        }
        return known;
    }

    public Collection<CheckPlayer> players() {
        return players.values();
    }

    @Nullable
    CheckLine action() {
        return action;
    }

    void begin(CheckLine next) {
        action = next;
        explanation = null;
    }

    void count(CheckPlayer receiver, int bytes) {
        addressed.add(receiver);
        count(bytes);
    }

    private void count(int bytes) {
        unreadBytes += bytes + MESSAGE_OVERHEAD;
        if (unreadBytes > MOST_UNREAD_BYTES) {
            throw fail(new CheckFailure(
                    "The module has sent more than " + (MOST_UNREAD_BYTES >> 20) + " MiB that no line has read."));
        }
    }

    void uncount(int bytes) {
        unreadBytes -= bytes + MESSAGE_OVERHEAD;
    }

    void did(String effect) {
        effects.add(effect);
        count(effect.length());
    }

    @Nullable
    String takeEffect() {
        String next = effects.poll();
        if (next != null) {
            uncount(next.length());
        }
        return next;
    }

    /** Fails the check whatever its lines expect, also if the module catches the result. Callable from any thread. */
    CheckFailure fail(CheckFailure why) {
        failure.compareAndSet(null, why);
        return why;
    }

    boolean hasFailed() {
        return failure.get() != null;
    }

    void requireNoFailure() {
        CheckFailure first = failure.get();
        if (first != null) {
            throw first;
        }
    }

    /** Callable from any thread, as the next is. */
    void threw(Throwable thrown) {
        ForeignFailure copy = ForeignFailure.of(thrown);
        exceptions.offer(copy);
        explain(copy);
    }

    /** An exception that is no failure, but is to be shown if this action leads to one. */
    void explain(ForeignFailure thrown) {
        explanation = explanation == null ? thrown : explanation;
    }

    String explanation() {
        return Optional.ofNullable(explanation).map(ForeignFailure::describe).orElse("");
    }
}
