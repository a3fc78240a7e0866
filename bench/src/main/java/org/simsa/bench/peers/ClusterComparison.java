package org.simsa.bench.peers;

import java.io.IOException;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.simsa.bench.load.BenchProtocol;
import org.simsa.bench.load.FanOutWorkload;
import org.simsa.bench.load.RelayWorkload;
import org.simsa.bench.load.Workload;
import org.simsa.bench.rig.Daemon;
import org.simsa.bench.rig.Machine;
import org.simsa.bench.rig.Rounds;
import org.simsa.harness.PortOffsets;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.TestCluster;

/** Two nodes of SIMSA beside two of NATS: the service is on one node and all the clients are on the other. */
public final class ClusterComparison {
    private static final int ROUNDS = 7;
    private static final Duration ROUND = Duration.ofSeconds(1);
    private static final Duration WARM_UP = Duration.ofSeconds(15);

    /** NATS passes a subscription to its other node in the background, and drops what is published before that. */
    private static final Duration SUBSCRIPTIONS_SPREAD = Duration.ofSeconds(1);

    private ClusterComparison() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        String nats = Machine.find(ServerUnderTest.Kind.NATS.program)
                .orElseThrow(
                        () -> new IllegalStateException("nats-server is missing. Debian has a package of that name."));
        System.out.println(Machine.describe());
        List<Integer> routePorts =
                Stream.generate(PortOffsets::freePort).distinct().limit(2).toList();
        Results results = new Results();
        try (TestCluster simsa = new TestCluster(2, builder -> {});
                Daemon natsClients = natsNode(nats, routePorts.get(0), routePorts.get(1));
                Daemon natsService = natsNode(nats, routePorts.get(1), routePorts.get(0))) {
            Map<ServerUnderTest.Kind, Supplier<BenchProtocol>> protocols = new EnumMap<>(Map.of(
                    ServerUnderTest.Kind.SIMSA,
                            () -> new SimsaProtocol(
                                    simsa.nodes().get(0).port(ServerProcess.CLIENT_PORT),
                                    simsa.nodes().get(1).port(ServerProcess.MODULE_PORT),
                                    false),
                    ServerUnderTest.Kind.NATS, () -> new NatsProtocol(natsClients.port(), natsService.port())));
            measure(
                    "Relay across nodes: million round trips/s",
                    protocols,
                    protocol -> new RelayWorkload(protocol, 50, 64, 64),
                    results);
            measure(
                    "Fan-out across nodes: million deliveries/s",
                    protocols,
                    protocol -> new FanOutWorkload(protocol, 100, 512, 64),
                    results);
        }
        System.out.println("\n" + results.medians());
    }

    private static Daemon natsNode(String program, int routePort, int otherRoutePort) throws IOException {
        return Daemon.nats(
                program,
                Machine.BOTH_CORES,
                "--cluster_name",
                "bench",
                "--cluster",
                "nats://127.0.0.1:" + routePort,
                "--routes",
                "nats://127.0.0.1:" + otherRoutePort);
    }

    private static void measure(
            String title,
            Map<ServerUnderTest.Kind, Supplier<BenchProtocol>> protocols,
            Workload.Maker maker,
            Results results)
            throws IOException, InterruptedException {
        Map<ServerUnderTest.Kind, Workload> loads = new EnumMap<>(ServerUnderTest.Kind.class);
        try {
            for (Map.Entry<ServerUnderTest.Kind, Supplier<BenchProtocol>> protocol : protocols.entrySet()) {
                loads.put(protocol.getKey(), maker.on(protocol.getValue().get()));
            }
            Thread.sleep(SUBSCRIPTIONS_SPREAD.toMillis());
            Rounds.alternate(
                    ROUNDS,
                    loads.entrySet(),
                    load -> {
                        System.err.println(title + ": " + load.getKey());
                        load.getValue().run(load.getKey() == ServerUnderTest.Kind.SIMSA ? WARM_UP : ROUND);
                    },
                    load -> {
                        long began = System.nanoTime();
                        results.add(
                                title, load.getKey(), load.getValue().run(ROUND) * 1e3 / (System.nanoTime() - began));
                    });
        } finally {
            for (Workload load : loads.values()) {
                load.close();
            }
        }
    }
}
