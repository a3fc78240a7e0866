package org.simsa.cluster.majority;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.simsa.cluster.grid.Grid;

/**
 * Counts the votes that let this node act. A vote is good for a little less than {@code cluster.failure-time} from when
 * it was asked for, and its voter backs the asker for that whole time from when it answered. Any two majorities share a
 * voter, so a node's term is over before a majority stops backing it. No two nodes' clocks are compared.
 *
 * <p>With an even number of nodes, the database's lease is one more vote. For the router thread.
 */
final class VoteCount {
    /** The time that a node has to stop its modules, before others may start them. */
    private static final long MARGIN = TimeUnit.MILLISECONDS.toNanos(750);

    private static final long JUST_NOW = TimeUnit.SECONDS.toNanos(1);
    private static final long FOREVER = TimeUnit.DAYS.toNanos(36_500);

    /** A node that has just started backs this in the place of all whom it voted for before, and has forgotten. */
    private static final UUID FORGOTTEN = new UUID(0, 0);

    private final Map<UUID, Vote> votes = new HashMap<>();
    private final Map<UUID, Long> backedUntil = new HashMap<>();
    private final Map<UUID, Long> heardAt = new HashMap<>();
    private final LongSupplier clock;
    private final long failureTime;
    private final boolean sharedDatabase;
    private Grid.View view;
    private int size;
    private long leaseUntil;
    private boolean resigned;
    private volatile Term term;

    /** @param listed how many nodes {@code cluster.members} names */
    VoteCount(Grid.View first, int listed, boolean sharedDatabase, Duration failureTime, LongSupplier clock) {
        this.clock = clock;
        this.failureTime = failureTime.toNanos();
        this.sharedDatabase = sharedDatabase;
        this.size = listed;
        this.view = first;
        this.leaseUntil = clock.getAsLong();
        this.term = new Term(clock, clock.getAsLong());
        backedUntil.put(FORGOTTEN, clock.getAsLong() + this.failureTime);
        follow(first);
    }

    void follow(Grid.View next) {
        if (!next.self().equals(view.self())) {
            resign();
            resigned = false;
        }
        view = next;
        size = Math.max(size, next.nodes().size());
        votes.keySet().removeIf(node -> !next.has(node));
        heardAt.keySet().removeIf(node -> !next.has(node));
        for (Grid.Node node : next.nodes()) {
            if (heardAt.putIfAbsent(node.id(), clock.getAsLong()) == null) {
                // The votes that are held here were given before it came, so they do not tell whether it has any.
                backedUntil.put(node.id(), clock.getAsLong() + failureTime);
            }
        }
        if (!couldAct()) {
            // Its votes may still be good, but it knows that it is in a minority, and must start nothing.
            term.end();
        }
        count();
    }

    /** Ends the term. There is no other until this node has a new id. */
    void resign() {
        if (term.holds()) {
            backedUntil.put(view.self(), clock.getAsLong() + MARGIN);
        }
        term.end();
        resigned = true;
        votes.clear();
    }

    /** Gives this node's vote to a member that asked for it. */
    Vote voteFor(UUID asker, long askedAt) {
        long now = clock.getAsLong();
        backedUntil.put(asker, now + failureTime);
        Set<UUID> heard = votes.keySet().stream().filter(this::wasJustHeard).collect(Collectors.toSet());
        return new Vote(askedAt, leaseUntil - now, backedHere(), heard);
    }

    void record(UUID voter, Vote vote) {
        if (view.has(voter)) {
            votes.put(voter, vote);
            heardAt.put(voter, clock.getAsLong());
            count();
        }
    }

    /** The database has given this node the lease, for the failure time from when that was asked. */
    void leased(long askedAt) {
        leaseUntil = askedAt + failureTime;
        count();
    }

    /** Stops counting the lease. True if another may take it now, since votes cover what the term has had from it. */
    boolean dropLease() {
        leaseUntil = clock.getAsLong();
        long restedAt = term.until() + MARGIN;
        return restedAt - leaseUntil <= 0
                || votes.values().stream().anyMatch(vote -> vote.askedAt() + failureTime - restedAt >= 0);
    }

    private void count() {
        long now = clock.getAsLong();
        if (resigned) {
            return;
        }
        // Each other node's vote, and the lease, by the time that is left of it.
        List<Long> left = LongStream.concat(
                        votes.values().stream().mapToLong(vote -> vote.askedAt() + failureTime),
                        LongStream.of(leaseEnd()))
                .mapToObj(end -> end - MARGIN - now)
                .sorted(Comparator.reverseOrder())
                .toList();
        int others = needed() - 1;
        long time = others == 0 ? FOREVER : left.size() < others ? 0 : left.get(others - 1);
        if (term.holds()) {
            // A vote stays good when its voter leaves; but "forever" ends when the cluster grows.
            term.setUntil(now + Math.max(time, Math.min(term.until() - now, failureTime - MARGIN)));
        } else if (time > 0) {
            term = new Term(clock, now + time);
        }
    }

    /** The lease counts for its holder, and for the nodes that its holder votes for. */
    private long leaseEnd() {
        long end = leaseUntil;
        for (Vote vote : votes.values()) {
            long lent = vote.askedAt() + vote.leaseLeft();
            end = lent - end > 0 ? lent : end;
        }
        return end;
    }

    /** Two nodes with no database to decide between them each act alone, or there could be no failover. */
    int needed() {
        return size == 2 && !sharedDatabase ? 1 : size / 2 + 1;
    }

    boolean usesLease() {
        return sharedDatabase && size % 2 == 0;
    }

    /** Whether the nodes that this one is with could have enough votes. */
    boolean couldAct() {
        return !resigned && view.nodes().size() + (usesLease() ? 1 : 0) >= needed();
    }

    /** The nodes that may still be acting; empty unless a majority has said so. */
    Optional<Set<UUID>> backed() {
        long now = clock.getAsLong();
        if (!term.holds()) {
            return Optional.empty();
        }
        if (needed() == 1) {
            return Optional.of(Set.copyOf(heardAt.keySet()));
        }
        List<Set<UUID>> said = new ArrayList<>(List.of(backedHere()));
        votes.values().forEach(vote -> said.add(vote.backed()));
        long whole = said.stream().filter(nodes -> !nodes.contains(FORGOTTEN)).count();
        if (whole + (leaseEnd() - now > 0 ? 1 : 0) < needed()) {
            return Optional.empty();
        }
        return Optional.of(said.stream()
                .flatMap(Set::stream)
                .filter(node -> !node.equals(FORGOTTEN))
                .collect(Collectors.toSet()));
    }

    private Set<UUID> backedHere() {
        long now = clock.getAsLong();
        backedUntil.values().removeIf(end -> end - now <= 0);
        Set<UUID> all = new HashSet<>(backedUntil.keySet());
        all.addAll(heardAt.keySet());
        return all;
    }

    private boolean wasJustHeard(UUID node) {
        return silenceOf(node) < JUST_NOW;
    }

    private long silenceOf(UUID node) {
        return node.equals(view.self()) ? 0 : clock.getAsLong() - heardAt.getOrDefault(node, clock.getAsLong());
    }

    /** Whether a member has not answered for half the failure time. */
    boolean isSilent(UUID node) {
        return silenceOf(node) > failureTime / 2;
    }

    /** The members that are silent here, though another member hears them. */
    Set<UUID> cutOff() {
        return votes.entrySet().stream()
                .filter(vote -> wasJustHeard(vote.getKey()))
                .flatMap(vote -> vote.getValue().heard().stream())
                .filter(this::isSilent)
                .collect(Collectors.toSet());
    }

    /** The latest term, which may be over. Callable from any thread. */
    Term term() {
        return term;
    }

    Grid.View view() {
        return view;
    }

    int size() {
        return size;
    }
}
