package org.simsa.cluster.majority;

import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.ObjLongConsumer;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import org.simsa.carrier.RelayOperation;
import org.simsa.cluster.grid.Grid;
import org.simsa.cluster.relay.NodeChannels;
import org.simsa.settings.catalogue.ClusterSettings;
import org.simsa.settings.catalogue.StoreSettings;
import org.simsa.spi.cluster.Fencing;
import org.simsa.spi.routing.RouterThread;
import org.simsa.spi.settings.Settings;

/** This node's standing in the cluster: it asks for votes, gives its own, and knows when to leave. For the router thread. */
public final class Majority implements AutoCloseable {
    private static final long ASKING_PERIOD = TimeUnit.MILLISECONDS.toNanos(200);

    /** A node that comes back from a pause is heard by one member before the next, which is no partial cut. */
    private static final long CUT_PATIENCE = TimeUnit.SECONDS.toNanos(1);

    /** This long after a term has ended, the lease of a node that crashed has run out. */
    private static final long LEASE_PATIENCE = TimeUnit.SECONDS.toNanos(2);

    private final Set<String> addresses = new TreeSet<>();
    private final Wiring wiring;
    private final ToLongFunction<UUID> modulesOn;
    private final Duration failureTime;
    private final VoteCount count;
    private final DatabaseLease lease;
    private long askedAt;
    private long unwantedAt;
    private long wholeAt;

    /**
     * All that a simulation replaces.
     *
     * @param ask sends a node the question, with the time of asking
     * @param start runs the lease's thread
     */
    record Wiring(LongSupplier clock, Executor router, ObjLongConsumer<UUID> ask, Consumer<Thread> start) {}

    /** @param modulesOn how many modules would have to move if a node left */
    public Majority(
            NodeChannels channels,
            RouterThread thread,
            Settings settings,
            Supplier<Optional<Fencing>> database,
            ToLongFunction<UUID> modulesOn) {
        this(
                new Wiring(
                        System::nanoTime,
                        thread,
                        (node, at) -> channels.tell(node, RelayOperation.ASK_VOTE, out -> out.add(at)),
                        Thread::start),
                channels.view(),
                settings,
                database,
                modulesOn);
        channels.on(
                RelayOperation.ASK_VOTE,
                (asker, in) -> channels.tell(asker, RelayOperation.VOTE, count.voteFor(asker, in.getLong())::write));
        channels.on(RelayOperation.VOTE, (voter, in) -> count.record(voter, Vote.read(in)));
    }

    Majority(
            Wiring wiring,
            Grid.View first,
            Settings settings,
            Supplier<Optional<Fencing>> database,
            ToLongFunction<UUID> modulesOn) {
        this.wiring = wiring;
        this.modulesOn = modulesOn;
        unwantedAt = now();
        wholeAt = now();
        askedAt = now() - ASKING_PERIOD;
        Set<String> listed = Set.copyOf(settings.get(ClusterSettings.MEMBERS));
        failureTime = settings.get(ClusterSettings.FAILURE_TIME);
        // Hazelcast may know a node by its address where the list has a host name.
        listed.stream().filter(member -> member.matches("[\\d.:]+")).forEach(addresses::add);
        boolean shared = !settings.get(StoreSettings.URL).isEmpty();
        count = new VoteCount(first, listed.size(), shared, failureTime, wiring.clock());
        lease = new DatabaseLease(
                database,
                settings.get(ClusterSettings.NAME),
                failureTime,
                wiring.clock(),
                wiring.start(),
                at -> wiring.router().execute(() -> leased(at)));
        first.nodes().forEach(node -> addresses.add(node.address()));
    }

    private long now() {
        return wiring.clock().getAsLong();
    }

    VoteCount count() {
        return count;
    }

    DatabaseLease lease() {
        return lease;
    }

    /** An answer may come after this node has stopped wanting the lease. */
    private void leased(long at) {
        if (at - unwantedAt > 0) {
            count.leased(at);
        }
    }

    public void follow(Grid.View next) {
        next.nodes().forEach(node -> addresses.add(node.address()));
        count.follow(next);
    }

    public void tick() {
        long now = now();
        if (now - askedAt >= ASKING_PERIOD) {
            askedAt = now;
            count.view().nodes().stream()
                    .filter(node -> !node.id().equals(count.view().self()))
                    .forEach(node -> wiring.ask().accept(node.id(), now));
        }
        if (count.cutOff().isEmpty()) {
            wholeAt = now;
        }
        setLease(wish());
    }

    /** The lease is with the node that has most to lose, so that losing a standby costs nothing. */
    private DatabaseLease.Wish wish() {
        List<UUID> ranking = ranking();
        boolean holds = count.usesLease()
                && 2 * ranking.size() >= count.size()
                && ranking.get(0).equals(count.view().self());
        return holds ? DatabaseLease.Wish.HOLD : withoutLease();
    }

    private DatabaseLease.Wish withoutLease() {
        return count.size() == 2 ? DatabaseLease.Wish.RELEASE : DatabaseLease.Wish.LET_EXPIRE;
    }

    private void setLease(DatabaseLease.Wish wish) {
        boolean neededYet = false;
        if (wish == DatabaseLease.Wish.RELEASE) {
            unwantedAt = now();
            neededYet = !count.dropLease();
        }
        lease.wish(neededYet ? DatabaseLease.Wish.LET_EXPIRE : wish);
    }

    /** Those with the most modules first, and then the oldest. */
    private List<UUID> ranking() {
        return count.view().nodes().stream()
                .map(Grid.Node::id)
                .sorted(Comparator.comparingLong(modulesOn).reversed())
                .toList();
    }

    /**
     * Why this node should leave the cluster for now, if it should. Of two nodes that cannot reach each other, the one
     * with less to lose goes. So does a half that has lost the lease, or Hazelcast might later make the winner join it.
     */
    public Optional<String> reasonToLeave() {
        if (now() - wholeAt > CUT_PATIENCE) {
            List<UUID> ranking = ranking();
            Set<UUID> cutOff = count.cutOff();
            return ranking.subList(0, ranking.indexOf(count.view().self())).stream()
                    .filter(cutOff::contains)
                    .findFirst()
                    .map(node -> "it cannot reach " + count.view().addressOf(node) + ", though other nodes can");
        }
        boolean outvoted = !term().holds()
                && 2 * count.view().nodes().size() == count.size()
                && lease.refusedAt().stream().anyMatch(at -> at - term().until() > LEASE_PATIENCE);
        return Optional.of("it cannot reach the nodes that hold the database's lease")
                .filter(reason -> outvoted);
    }

    /**
     * Whether the others must join this side, and never this side them. Of two equal halves Hazelcast would choose by
     * their addresses, and might end the one that has the lease. A term that has only just ended may yet be followed
     * by another.
     */
    public boolean mustStay() {
        return count.usesLease() && count.couldAct() && now() - term().until() < failureTime.toNanos();
    }

    public void resign() {
        count.resign();
    }

    /** Callable from any thread. */
    public boolean isLeasedElsewhere() {
        return lease.refusedAt().isPresent();
    }

    /** The latest term, which may be over. Callable from any thread. */
    public Term term() {
        return count.term();
    }

    /** Whether the nodes that this one is with could have enough votes. */
    public boolean couldAct() {
        return count.couldAct();
    }

    /** The nodes that may still be acting; empty unless a majority has said so. */
    public Optional<Set<UUID>> backed() {
        return count.backed();
    }

    public boolean isSilent(UUID node) {
        return count.isSilent(node);
    }

    /** How many nodes the whole cluster has. */
    public int size() {
        return count.size();
    }

    /** The addresses of the nodes that this one is not with, as far as they are known. */
    public List<String> missing() {
        List<String> present =
                count.view().nodes().stream().map(Grid.Node::address).toList();
        return present.size() >= size()
                ? List.of()
                : addresses.stream()
                        .filter(address -> !present.contains(address))
                        .toList();
    }

    public Set<String> addresses() {
        return Set.copyOf(addresses);
    }

    /** Gives up the lease, once this node's modules have stopped and it no longer ticks. */
    @Override
    public void close() {
        lease.wish(withoutLease());
        lease.close();
    }
}
