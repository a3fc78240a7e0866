package org.simsa.bench.peers;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.simsa.bench.load.BenchProtocol;
import org.simsa.bench.load.FanOutWorkload;
import org.simsa.bench.load.Opened;
import org.simsa.bench.load.RelayWorkload;
import org.simsa.bench.load.Workload;
import org.simsa.bench.peers.ServerUnderTest.Kind;
import org.simsa.bench.rig.Machine;
import org.simsa.bench.rig.ResultTable;
import org.simsa.bench.rig.Rounds;
import org.simsa.bench.rig.Samples;
import org.simsa.harness.Simsa;
import org.simsa.harness.Unchecked;

/** Measures each workload on each server in turn, so that all of them meet the same noise. */
public final class Comparison {
    private static final int ROUNDS = 7;
    /** On one core the JIT compiler shares its time with the load, and needs this long. */
    private static final Duration JIT_WARM_UP = Duration.ofSeconds(8);

    private static final Duration WARM_UP = Duration.ofSeconds(1);

    private static final Duration ROUND = Duration.ofMillis(500);
    private static final int LATENCY_SAMPLES = 5000;
    private static final int IDLE_CLIENTS = 10_000;
    private static final int SMALL = 64;
    private static final int LARGE = 4096;

    /** @param unit what the workload counts */
    private record Load(String unit, boolean hosted, Workload.Maker maker) {}

    private interface Sampler {
        void sample(ServerUnderTest server, Workload load) throws IOException;
    }

    private record Entrant(ServerUnderTest server, Workload load) {
        void warmUp(String title) throws IOException {
            progress(title, server.kind());
            load.run(server.kind() == Kind.SIMSA ? JIT_WARM_UP : WARM_UP);
        }
    }

    private final Samples<Kind> results = new Samples<>();
    private final List<Kind> kinds = new ArrayList<>(List.of(Kind.SIMSA));
    private final Map<String, Unchecked.Step> workloads = new LinkedHashMap<>();

    private Comparison() {
        workloads.put("fan-out", () -> rate("Fan-out to 100", true, fanOut(false, 100, 512, SMALL)));
        workloads.put("relay", () -> rate("Relay", true, relay(false, 50, 64, SMALL)));
        workloads.put("latency", this::latency);
        workloads.put("memory", this::memory);
        workloads.put("hosted", () -> {
            rate("Hosted fan-out", true, fanOut(true, 100, 512, SMALL));
            rate("Hosted echo", true, relay(true, 50, 64, SMALL));
        });
        workloads.put("large", () -> {
            rate("Fan-out, 4 KiB", true, fanOut(false, 100, 64, LARGE));
            rate("Relay, 4 KiB", true, relay(false, 50, 8, LARGE));
        });
        workloads.put("many", () -> {
            rate("Fan-out to 1,000", true, fanOut(false, 1000, 512, SMALL));
            crowd();
        });
        workloads.put("unpinned", () -> {
            rate("Fan-out, unpinned", false, fanOut(false, 100, 512, SMALL));
            rate("Relay, unpinned", false, relay(false, 50, 64, SMALL));
        });
        workloads.put("start", this::startUp);
    }

    public static void main(String[] names) throws IOException {
        new Comparison().run(List.of(names));
    }

    private void run(List<String> names) throws IOException {
        if (!workloads.keySet().containsAll(names)) {
            throw new IllegalArgumentException("The workloads are " + String.join(", ", workloads.keySet()));
        }
        System.out.println(Machine.describe());
        for (Kind peer : List.of(Kind.NATS, Kind.REDIS)) {
            Optional<String> program = Machine.find(peer.program);
            if (program.isPresent()) {
                kinds.add(peer);
                System.out.println(
                        Simsa.runProgram(program.get(), "--version").out().strip());
            } else {
                System.out.println(
                        peer.program + " is missing, so its column stays empty. Debian has a package of that name.");
            }
        }
        for (String name : names.isEmpty() ? workloads.keySet() : names) {
            requireNonNull(workloads.get(name)).run();
        }
        System.out.println("\n" + table(results));
    }

    static ResultTable table(Samples<Kind> results) {
        ResultTable table = new ResultTable("Measure", "SIMSA", "NATS", "Redis", "SIMSA / NATS", "SIMSA / Redis");
        for (String measure : results.measures()) {
            List<Optional<Double>> all = results.medians(measure, List.of(Kind.values()));
            table.add(measure, all, Samples.ratio(all.get(0), all.get(1)), Samples.ratio(all.get(0), all.get(2)));
        }
        return table;
    }

    private static Load fanOut(boolean hosted, int clients, int ahead, int size) {
        return new Load("deliveries", hosted, protocol -> new FanOutWorkload(protocol, clients, ahead, size));
    }

    private static Load relay(boolean hosted, int clients, int inFlight, int size) {
        return new Load("round trips", hosted, protocol -> new RelayWorkload(protocol, clients, inFlight, size));
    }

    private void rate(String title, boolean pinned, Load load) throws IOException {
        inRounds(title, kinds, pinned, load, rateSampler(title, load.unit()));
    }

    private Sampler rateSampler(String title, String unit) {
        return (server, load) -> {
            Rounds.Speed speed = Rounds.time(1, ROUND, load, server.pid());
            results.add(title + ": million " + unit + "/s", server.kind(), speed.rate() / 1e6);
            results.add(title + ": server CPU ns each", server.kind(), speed.cost());
        };
    }

    /** One server at a time, because the generator may not have descriptors for all of them together. */
    private void crowd() throws IOException {
        String title = "Fan-out to 10,000";
        for (Kind kind : kinds) {
            inRounds(title, List.of(kind), true, fanOut(false, 10_000, 512, SMALL), rateSampler(title, "deliveries"));
        }
    }

    private void latency() throws IOException {
        String title = "One request at a time";
        inRounds(title, kinds, true, relay(false, 1, 1, SMALL), (server, load) -> {
            long[] nanos = new long[LATENCY_SAMPLES];
            for (int i = 0; i < nanos.length; i++) {
                nanos[i] = ((RelayWorkload) load).timeOneRound();
            }
            Arrays.sort(nanos);
            results.add(title + ": median µs", server.kind(), nanos[nanos.length / 2] / 1e3);
            results.add(title + ": p99 µs", server.kind(), nanos[nanos.length * 99 / 100] / 1e3);
        });
    }

    /** Starts and warms each server, then lets them take turns while the others idle. */
    private static void inRounds(String title, List<Kind> kinds, boolean pinned, Load load, Sampler sampler)
            throws IOException {
        Machine.pinGenerator(pinned ? Machine.GENERATOR_CORE : Machine.BOTH_CORES);
        List<Entrant> entrants = new ArrayList<>();
        try (Opened opened = new Opened()) {
            for (Kind kind : kinds) {
                ServerUnderTest server = ServerUnderTest.start(kind, pinned ? Machine.SERVER_CORE : Machine.BOTH_CORES);
                BenchProtocol protocol = opened.add(server).protocol().apply(load.hosted());
                entrants.add(new Entrant(server, opened.add(load.maker().on(protocol))));
            }
            Rounds.alternate(
                    ROUNDS, entrants, each -> each.warmUp(title), each -> sampler.sample(each.server(), each.load()));
        }
    }

    /** Memory is what the idle clients add to a server that has one; their connecting is timed in thousands. */
    private void memory() throws IOException {
        Machine.pinGenerator(Machine.GENERATOR_CORE);
        for (Kind kind : kinds) {
            progress("Idle connections", kind);
            try (ServerUnderTest server = ServerUnderTest.start(kind, Machine.SERVER_CORE);
                    Opened links = new Opened()) {
                BenchProtocol protocol = server.protocol().apply(false);
                links.add(protocol.service(false));
                links.add(protocol.client(IDLE_CLIENTS, true));
                long heapBefore = kind == Kind.SIMSA ? Machine.liveHeapBytes(server.pid()) : 0;
                long residentBefore = Machine.residentBytes(server.pid());
                for (int thousand = 1; thousand <= IDLE_CLIENTS / 1000; thousand++) {
                    long began = System.nanoTime();
                    for (int i = 0; i < 1000; i++) {
                        links.add(protocol.client((thousand - 1) * 1000 + i, true));
                    }
                    String half = thousand <= 5 ? "first" : "next";
                    results.add("Connecting, " + half + " 5,000: µs each", kind, (System.nanoTime() - began) / 1e6);
                }
                long resident = Machine.residentBytes(server.pid()) - residentBefore;
                results.add("Idle connection: resident KiB", kind, resident / 1024.0 / IDLE_CLIENTS);
                if (kind == Kind.SIMSA) {
                    long heap = Machine.liveHeapBytes(server.pid()) - heapBefore;
                    results.add("Idle connection: live heap KiB", kind, heap / 1024.0 / IDLE_CLIENTS);
                }
            }
        }
    }

    private void startUp() throws IOException {
        Machine.pinGenerator(Machine.BOTH_CORES);
        for (Kind kind : kinds) {
            progress("Start-up", kind);
            for (int round = 0; round < ROUNDS; round++) {
                try (ServerUnderTest server = ServerUnderTest.start(kind, Machine.BOTH_CORES)) {
                    results.add("Start-up on a new home: ms", kind, server.startSeconds() * 1e3);
                    results.add("Resident when ready: MB", kind, Machine.residentBytes(server.pid()) / 1e6);
                }
            }
        }
    }

    private static void progress(String title, Kind kind) {
        System.err.println(title + ": " + kind);
    }
}
