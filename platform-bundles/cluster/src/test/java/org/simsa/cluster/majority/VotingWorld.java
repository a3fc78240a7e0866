package org.simsa.cluster.majority;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.simsa.cluster.grid.Grid;
import org.simsa.spi.cluster.Fencing;
import org.simsa.spi.settings.Settings;

/**
 * One history of a cluster, all drawn from a seed. Each node has a real {@link Majority}, which it drives as {@code
 * ClusterNode} does. The network, the database and Hazelcast's list of members are models. Times are milliseconds.
 */
final class VotingWorld {
    private static final int FAILURE_TIME = 5000;

    /** What the manual promises a node for stopping its modules. */
    private static final int MARGIN = 750;

    private static final int TICK = 100;
    private static final int FAULTS = 12;

    private record Event(long time, long order, Runnable action) {}

    private final Queue<Event> events =
            new PriorityQueue<>(Comparator.comparingLong(Event::time).thenComparingLong(Event::order));
    private final List<Machine> machines = new ArrayList<>();
    private final Map<UUID, Long> lastActed = new HashMap<>();
    private final Set<UUID> givenUp = new HashSet<>();
    private final List<String> history = new ArrayList<>();
    private final SimulatedLease database = new SimulatedLease(() -> this.now);
    private final long seed;
    private final Random random;
    private final boolean hasLease;
    private final Settings settings;
    private long now;
    private long order;
    private long ids;
    private long sidesChangedAt;
    private boolean rough;

    VotingWorld(long seed) {
        this.seed = seed;
        // Neighbouring seeds would otherwise begin alike.
        random = new Random(seed * 0x9E3779B97F4A7C15L);
        int size = 2 + random.nextInt(4);
        // Two nodes with separate databases each act alone, as the manual warns.
        boolean shared = size == 2 || random.nextBoolean();
        hasLease = shared && size % 2 == 0;
        settings = new Settings(Map.of(
                "cluster.members",
                IntStream.rangeClosed(1, size).mapToObj(n -> "node:" + n).collect(Collectors.joining(",")),
                "cluster.failure-time",
                FAILURE_TIME + "ms",
                "store.url",
                shared ? "jdbc:postgresql:simulated" : ""));
        IntStream.range(0, size).forEach(number -> machines.add(new Machine(number)));
        note(size + " nodes" + (hasLease ? " and a lease" : ""));
    }

    /** Returns how many nodes a majority gave up. */
    int run() {
        machines.forEach(Machine::start);
        requireRecovery();
        for (int i = 0; i < FAULTS; i++) {
            fault();
            pass(random.nextInt(random.nextBoolean() ? 2000 : 12_000));
        }
        requireRecovery();
        requireFailover();
        return givenUp.size();
    }

    List<String> history() {
        return history;
    }

    private void fault() {
        Machine one = any();
        switch (random.nextInt(9)) {
            case 0, 1 -> {
                machines.forEach(machine -> machine.side = random.nextInt(2));
                sidesChangedAt = now;
                note("sides " + machines.stream().map(machine -> machine.side).toList());
            }
            case 2 -> {
                Machine other = any();
                one.deafTo.add(other);
                note(one + " no longer hears " + other);
            }
            case 3 -> {
                note(one + " crashes");
                one.majority = null;
                after(random.nextInt(8000), one::start);
            }
            case 4 -> {
                one.pausedUntil = now + random.nextInt(9000);
                note(one + " pauses until " + one.pausedUntil);
            }
            case 5 -> {
                one.reachesDatabase = !one.reachesDatabase;
                note(one + (one.reachesDatabase ? " reaches" : " loses") + " the database");
            }
            case 6 -> {
                machines.forEach(machine -> machine.modules = random.nextInt(4));
                note("modules "
                        + machines.stream().map(machine -> machine.modules).toList());
            }
            case 7 -> {
                rough = true;
                note("messages get lost, late and repeated");
            }
            default -> heal();
        }
    }

    private void heal() {
        note("all heals");
        rough = false;
        sidesChangedAt = now;
        for (Machine machine : machines) {
            machine.side = 0;
            machine.deafTo.clear();
            machine.reachesDatabase = true;
        }
    }

    /** Liveness: every node acts again, in one term that lasts, and agrees on who else may. */
    private void requireRecovery() {
        heal();
        pass(35_000);
        List<Term> terms = machines.stream().map(each -> each.majority.term()).toList();
        pass(2 * FAILURE_TIME);
        Set<UUID> all = machines.stream().map(each -> each.id).collect(Collectors.toSet());
        require(terms.stream().allMatch(Term::holds), "a node of a healed cluster does not keep a term");
        machines.forEach(each ->
                require(each.majority.backed().equals(Optional.of(all)), each + " does not back just the members"));
    }

    /** Liveness: when one node dies, the others act and give it up. */
    private void requireFailover() {
        Machine dead = any();
        note(dead + " dies");
        dead.majority = null;
        pass(25_000);
        require(givenUp.contains(dead.id), "nobody gave " + dead + " up");
        machines.forEach(each -> require(each == dead || each.acts(), each + " does not go on"));
    }

    /** Safety: sides that have been apart for the failure time never both act. */
    private void requireOneSide() {
        long sides = machines.stream()
                .filter(Machine::acts)
                .map(each -> each.side)
                .distinct()
                .count();
        require(sides < 2 || now - sidesChangedAt < FAILURE_TIME, "both sides act");
    }

    private void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new AssertionError("With -Dsimsa.seed=" + seed + ", at " + now + " ms " + otherwise + ", after:\n"
                    + String.join("\n", history));
        }
    }

    private void pass(long time) {
        long end = now + time;
        while (!events.isEmpty() && events.peek().time() <= end) {
            Event next = events.remove();
            now = next.time();
            next.action().run();
        }
        now = end;
    }

    private void after(long delay, Runnable action) {
        events.add(new Event(now + delay, order++, action));
    }

    private void note(String what) {
        history.add(now + ": " + what);
    }

    private Machine any() {
        return machines.get(random.nextInt(machines.size()));
    }

    private Optional<Machine> machineOf(UUID id) {
        return machines.stream()
                .filter(each -> each.majority != null && each.id.equals(id))
                .findFirst();
    }

    /** A node, and its part of the models. */
    private final class Machine {
        private final int number;
        private final Set<Machine> deafTo = new HashSet<>();

        /** Every node that has been in its view since it got its id. What those left behind is its to clear away. */
        private final Set<UUID> known = new LinkedHashSet<>();

        private Majority majority;
        private UUID id;

        /** The nodes of one Hazelcast cluster share this list. */
        private List<Grid.Node> members;

        private int side;
        private int modules;
        private long pausedUntil;
        private long joinedAt;
        private boolean out;
        private boolean reachesDatabase = true;

        Machine(int number) {
            this.number = number;
        }

        void start() {
            if (majority != null) {
                return;
            }
            foundCluster();
            note(this + " starts");
            known.clear();
            out = false;
            long clockOffset = random.nextLong();
            Majority[] self = new Majority[1];
            Majority.Wiring wiring = new Majority.Wiring(
                    () -> clockOffset + now * 1_000_000,
                    task -> later(self[0], random.nextInt(rough ? 2000 : 5), task),
                    this::ask,
                    thread -> {});
            self[0] = new Majority(
                    wiring,
                    new Grid.View(id, List.copyOf(members)),
                    settings,
                    () -> Optional.<Fencing>of(database).filter(any -> reachesDatabase),
                    node -> machineOf(node).map(each -> each.modules).orElse(0));
            majority = self[0];
            repeat(majority, TICK, this::tick);
            repeat(majority, 250, majority.lease()::step);
            repeat(majority, 500, this::followNetwork);
        }

        private void foundCluster() {
            id = new UUID(1, ++ids);
            members = new ArrayList<>(List.of(new Grid.Node(id, "node" + number)));
        }

        /** Runs the task when the process is not paused, unless it has crashed by then. */
        private void later(Majority process, long delay, Runnable task) {
            after(delay, () -> {
                if (majority == process && now < pausedUntil) {
                    later(process, pausedUntil - now, task);
                } else if (majority == process) {
                    task.run();
                }
            });
        }

        private void repeat(Majority process, int period, Runnable task) {
            later(process, period + random.nextInt(10), () -> {
                task.run();
                repeat(process, period, task);
            });
        }

        private Grid.View view() {
            return majority.count().view();
        }

        boolean acts() {
            return majority != null && majority.term().holds();
        }

        private void tick() {
            Grid.View next = new Grid.View(id, List.copyOf(members));
            if (!out && !next.equals(view())) {
                if (!id.equals(view().self())) {
                    majority.resign();
                    known.clear();
                }
                majority.follow(next);
                next.nodes().forEach(node -> known.add(node.id()));
                note(this + " sees "
                        + next.nodes().stream()
                                .map(node -> node.id().getLeastSignificantBits())
                                .toList());
            }
            majority.tick();
            if (!out && majority.reasonToLeave().isPresent()) {
                note(this + " leaves");
                majority.resign();
                majority.follow(view().alone());
                foundCluster();
                out = true;
            }
            machines.stream()
                    .filter(Machine::acts)
                    .forEach(each -> lastActed.put(each.view().self(), now));
            requireOneSide();
            majority.backed().filter(backed -> view().selfIsOldest()).ifPresent(this::giveUpAllBut);
        }

        /** Safety: a node is given up, so that its modules start elsewhere, only when it has had time to stop them. */
        private void giveUpAllBut(Set<UUID> backed) {
            for (UUID node : List.copyOf(known)) {
                if (!backed.contains(node) && !view().has(node)) {
                    known.remove(node);
                    givenUp.add(node);
                    long rested = now - lastActed.getOrDefault(node, -1000L);
                    require(
                            rested >= MARGIN
                                    || machines.stream().noneMatch(each -> each.isStill(node) && !each.wasRevived()),
                            this + " gives up id " + node.getLeastSignificantBits() + ", which acted " + rested
                                    + " ms ago");
                }
            }
        }

        /**
         * Whether it acts with a node that has just come over to it. That node's last votes in its former cluster
         * are good for a while yet, which is the one overlap that the manual allows.
         */
        private boolean wasRevived() {
            long began = now - majority.term().age().toMillis();
            return machines.stream()
                    .anyMatch(other -> other != this
                            && now - other.joinedAt < FAILURE_TIME
                            && (other.joinedAt <= began || other.members == members));
        }

        private boolean isStill(UUID node) {
            return majority != null && view().self().equals(node);
        }

        private void ask(UUID voter, long askedAt) {
            UUID asker = view().self();
            send(voter, other -> {
                Vote vote = other.majority.count().voteFor(asker, askedAt);
                other.send(asker, back -> back.majority.count().record(voter, vote));
            });
        }

        /** As between real nodes, a message is taken only from a member, and only by the id that it is for. */
        private void send(UUID to, Consumer<Machine> arrival) {
            UUID from = view().self();
            for (Machine other : machines) {
                int copies = !other.isStill(to) || !other.hears(this) ? 0 : rough ? random.nextInt(3) : 1;
                for (int copy = 0; copy < copies; copy++) {
                    other.later(other.majority, random.nextInt(rough && random.nextBoolean() ? 7000 : 20), () -> {
                        if (other.isStill(to) && other.view().has(from) && other.side == side) {
                            arrival.accept(other);
                        }
                    });
                }
            }
        }

        private boolean hears(Machine other) {
            return other == this || (side == other.side && !deafTo.contains(other));
        }

        private boolean reaches(Machine other) {
            return hears(other) && other.hears(this) && now >= other.pausedUntil;
        }

        /** Hazelcast drops members at a time of its own choosing, on each side separately, and merges clusters. */
        private void followNetwork() {
            Machine other = any();
            if (out) {
                // A node that has left stays out until it reaches every node of a cluster, or the lease is free.
                if (other.isInACluster()
                        && other.members.stream()
                                .allMatch(node -> machineOf(node.id())
                                        .filter(this::reaches)
                                        .isPresent())) {
                    join(other);
                } else if (hasLease && !majority.isLeasedElsewhere()
                        || machines.stream().noneMatch(Machine::isInACluster)) {
                    out = false;
                }
                return;
            }
            List<Grid.Node> kept = members.stream()
                    .filter(node -> machineOf(node.id())
                            .filter(each -> each.members == members && reaches(each))
                            .isPresent())
                    .collect(Collectors.toList());
            if (kept.size() < members.size()) {
                if (random.nextInt(6) == 0 || now - sidesChangedAt > 15_000) {
                    kept.forEach(node -> machineOf(node.id()).orElseThrow().members = kept);
                }
            } else if (other.isInACluster() && other.members != members && yieldsTo(other)) {
                join(other);
            }
        }

        private boolean isInACluster() {
            return majority != null && !out;
        }

        private void join(Machine other) {
            foundCluster();
            other.members.removeIf(node -> node.address().equals("node" + number));
            other.members.addAll(members);
            members = other.members;
            joinedAt = now;
            out = false;
        }

        private boolean yieldsTo(Machine other) {
            return reaches(other)
                    && !majority.mustStay()
                    && (other.majority.mustStay() || other.members.size() >= members.size());
        }

        @Override
        public String toString() {
            return "node " + number + " (id " + id.getLeastSignificantBits() + ")";
        }
    }
}
