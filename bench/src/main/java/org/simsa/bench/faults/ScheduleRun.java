package org.simsa.bench.faults;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Keeps three writers on each node of a cluster, and runs one schedule after another on it. */
final class ScheduleRun implements AutoCloseable {
    /** @param outage in seconds: the longest time for which fewer than two nodes had their writes acknowledged */
    record Verdict(String faults, double outage, int writes, List<String> violations) {}

    private static final Duration MAJORITY_LIMIT = Duration.ofSeconds(15);
    private static final Duration RESOLVING_LIMIT = Duration.ofSeconds(20);
    private static final Duration HEALING_LIMIT = Duration.ofSeconds(45);

    private final List<LedgerClient> ledgers = new ArrayList<>();
    private final List<QueueClient> queues = new ArrayList<>();
    private final List<ConnectingClient> connecting = new ArrayList<>();
    private final Set<String> consumed = new HashSet<>();
    private final FaultyCluster cluster;
    private History.Answer highest = new History.Answer("", 0, 0, "0");

    ScheduleRun(FaultyCluster cluster) {
        this.cluster = cluster;
        for (int node = 0; node < FaultyCluster.SIZE; node++) {
            ledgers.add(new LedgerClient("store" + node, cluster.node(node)));
            queues.add(new QueueClient("queue" + node, cluster.node(node)));
            connecting.add(new ConnectingClient("new" + node, cluster.node(node)));
        }
        ledgers.forEach(SteadyWriter::start);
        queues.forEach(SteadyWriter::start);
        connecting.forEach(SteadyWriter::start);
    }

    Verdict run(FaultSchedule schedule) throws IOException, InterruptedException {
        if (!awaitServed(FaultyCluster.SIZE, HEALING_LIMIT)) {
            return new Verdict("none", 0, 0, List.of("not every node served before the schedule began"));
        }
        List<String> violations = new ArrayList<>();
        int host = ledgers.get(0).host();
        long began = System.nanoTime();
        inflict(schedule, host, violations);
        if (!awaitHealed()) {
            violations.add("not every node served within " + HEALING_LIMIT.toSeconds() + " s of the fault's end");
        }
        long ended = System.nanoTime();
        List<History.Answer> stored = new ArrayList<>();
        List<History.Answer> queued = new ArrayList<>();
        List<Long> gaps = new ArrayList<>();
        for (int node = 0; node < FaultyCluster.SIZE; node++) {
            List<History.Answer> ownStored = ledgers.get(node).takeAcknowledged();
            List<History.Answer> ownQueued = queues.get(node).takeAcknowledged();
            gaps.add(Stream.of(ownStored, ownQueued, connecting.get(node).takeAcknowledged())
                    .map(answers -> History.longestGap(answers, began, ended))
                    .reduce(0L, Math::max));
            stored.addAll(ownStored);
            queued.addAll(ownQueued);
        }
        Collections.sort(gaps);
        long outage = gaps.get(FaultyCluster.SIZE / 2);
        if (outage > MAJORITY_LIMIT.toNanos()) {
            violations.add("the majority did not serve again within " + MAJORITY_LIMIT.toSeconds() + " s");
        }
        List<History.Answer> seen =
                ledgers.stream().flatMap(ledger -> ledger.takeSeen().stream()).toList();
        violations.addAll(History.checkSeen(seen));
        if (schedule.onlyLosesAStandby()
                && seen.stream()
                                .filter(answer -> answer.sentAt() > began)
                                .map(History.Answer::detail)
                                .distinct()
                                .count()
                        > 1) {
            violations.add("the module restarted, though only a standby was lost");
        }
        violations.addAll(audit(stored, queued));
        return new Verdict(
                schedule + " (host: node " + host + ")", outage / 1e9, stored.size() + queued.size(), violations);
    }

    private void inflict(FaultSchedule schedule, int host, List<String> violations)
            throws IOException, InterruptedException {
        int victim = (host + schedule.victim()) % FaultyCluster.SIZE;
        CompletableFuture<?> drain = CompletableFuture.completedFuture(true);
        if (schedule.drainLead() >= 0) {
            drain = CompletableFuture.runAsync(() -> cluster.drain(host), work -> new Thread(work).start());
            Thread.sleep(schedule.drainLead());
        }
        int other = (host + schedule.other()) % FaultyCluster.SIZE;
        cluster.begin(schedule.kind(), victim, other);
        long began = System.nanoTime();
        long until = began + TimeUnit.MILLISECONDS.toNanos(schedule.millis());
        if (schedule.databaseAt() >= 0) {
            Thread.sleep(schedule.databaseAt());
            cluster.restartDatabase();
        }
        TimeUnit.NANOSECONDS.sleep(until - System.nanoTime());
        if (schedule.outlasts() && schedule.isPartial() && !awaitShown(victim, other, began)) {
            violations.add("the cut was not resolved and shown within " + RESOLVING_LIMIT.toSeconds() + " s");
        }
        if (schedule.outlasts()) {
            awaitServed(2, MAJORITY_LIMIT.plusSeconds(1));
        }
        if (schedule.resets()) {
            cluster.resetConnections(victim);
        }
        cluster.end(schedule.kind(), victim);
        drain.join();
    }

    /** One of the two must stop being ready, and the third node must say that it has gone. */
    private boolean awaitShown(int one, int other, long cutAt) throws InterruptedException {
        int third = IntStream.range(0, FaultyCluster.SIZE)
                .filter(node -> node != one && node != other)
                .findFirst()
                .orElseThrow();
        while (System.nanoTime() - cutAt < RESOLVING_LIMIT.toNanos()) {
            if (IntStream.of(one, other).anyMatch(node -> cluster.isUnready(node) && cluster.misses(third, node))) {
                return true;
            }
            Thread.sleep(10 * SteadyWriter.PACE.toMillis());
        }
        return false;
    }

    /** Twice, since a node may serve for a moment after the fault and only then lose its majority. */
    private boolean awaitHealed() throws InterruptedException {
        long began = System.nanoTime();
        return awaitServed(FaultyCluster.SIZE, HEALING_LIMIT)
                && awaitServed(FaultyCluster.SIZE, HEALING_LIMIT.minusNanos(System.nanoTime() - began));
    }

    /** Waits until this many nodes have acknowledged each kind of write, sent from now on. */
    private boolean awaitServed(int nodes, Duration limit) throws InterruptedException {
        long now = System.nanoTime();
        while (IntStream.range(0, FaultyCluster.SIZE)
                        .filter(node -> ledgers.get(node).isServedSince(now)
                                && queues.get(node).isServedSince(now)
                                && connecting.get(node).isServedSince(now))
                        .count()
                < nodes) {
            if (System.nanoTime() - now > limit.toNanos()) {
                return false;
            }
            Thread.sleep(SteadyWriter.PACE.toMillis());
        }
        return true;
    }

    /** Reads back what was acknowledged. */
    private List<String> audit(List<History.Answer> stored, List<History.Answer> queued) {
        List<String> violations = new ArrayList<>();
        List<String> keys = Stream.concat(stored.stream().map(write -> "entry/" + write.number()), Stream.of("count"))
                .toList();
        try {
            violations.addAll(History.checkStored(stored, highest, LedgerClient.read(cluster.node(0), keys)));
            highest = stored.stream().reduce(highest, (one, other) -> other.number() > one.number() ? other : one);
            List<String> delivered = QueueClient.consume(cluster.node(0));
            delivered.stream()
                    .filter(consumed::contains)
                    .limit(1)
                    .forEach(token -> violations.add("the message " + token + " came again after it was consumed"));
            // One may have been consumed by the last audit just before its sender heard that it was stored.
            violations.addAll(History.checkQueue(
                    queued.stream()
                            .filter(message -> !consumed.contains(message.token()))
                            .toList(),
                    delivered));
            consumed.addAll(delivered);
        } catch (IOException | RuntimeException failure) {
            violations.add("what was acknowledged could not be read back: " + failure);
        }
        return violations;
    }

    @Override
    public void close() {
        ledgers.forEach(SteadyWriter::close);
        queues.forEach(SteadyWriter::close);
        connecting.forEach(SteadyWriter::close);
    }
}
