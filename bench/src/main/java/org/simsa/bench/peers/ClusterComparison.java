package org.simsa.bench.peers;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.simsa.bench.load.BenchProtocol;
import org.simsa.bench.load.FanOutWorkload;
import org.simsa.bench.load.RelayWorkload;
import org.simsa.bench.load.Workload;
import org.simsa.bench.peers.ServerUnderTest.Kind;
import org.simsa.bench.rig.Daemon;
import org.simsa.bench.rig.Machine;
import org.simsa.bench.rig.Rounds;
import org.simsa.bench.rig.Samples;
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
        String nats = Machine.find(Kind.NATS.program)
                .orElseThrow(
                        () -> new IllegalStateException("nats-server is missing. Debian has a package of that name."));
        System.out.println(Machine.describe());
        List<Integer> routePorts =
                Stream.generate(PortOffsets::freePort).distinct().limit(2).toList();
        Samples<Kind> results = new Samples<>();
        try (TestCluster simsa = new TestCluster(2, builder -> {});
                Daemon natsClients = natsNode(nats, routePorts.get(0), routePorts.get(1));
                Daemon natsService = natsNode(nats, routePorts.get(1), routePorts.get(0))) {
            int clients = simsa.nodes().get(0).port(ServerProcess.CLIENT_PORT);
            int modules = simsa.nodes().get(1).port(ServerProcess.MODULE_PORT);
            Function<Kind, BenchProtocol> protocols = kind -> kind == Kind.SIMSA
                    ? new SimsaProtocol(clients, modules, false)
                    : new NatsProtocol(natsClients.port, natsService.port);
            Workload.Maker relay = protocol -> new RelayWorkload(protocol, 50, 64, 64);
            Workload.Maker fanOut = protocol -> new FanOutWorkload(protocol, 100, 512, 64);
            measure("Relay across nodes: million round trips/s", protocols, relay, results);
            measure("Fan-out across nodes: million deliveries/s", protocols, fanOut, results);
        }
        System.out.println("\n" + Comparison.table(results));
    }

    private static Daemon natsNode(String program, int routePort, int otherRoutePort) throws IOException {
        String own = "--cluster=nats://127.0.0.1:" + routePort;
        String other = "--routes=nats://127.0.0.1:" + otherRoutePort;
        return Daemon.nats(program, Machine.BOTH_CORES, "--cluster_name=bench", own, other);
    }

    private static void measure(
            String title, Function<Kind, BenchProtocol> protocols, Workload.Maker maker, Samples<Kind> results)
            throws IOException, InterruptedException {
        try (Workload ours = maker.on(protocols.apply(Kind.SIMSA));
                Workload theirs = maker.on(protocols.apply(Kind.NATS))) {
            Thread.sleep(SUBSCRIPTIONS_SPREAD.toMillis());
            Rounds.Turn<Kind> warmUp = kind -> {
                System.err.println(title + ": " + kind);
                (kind == Kind.SIMSA ? ours : theirs).run(kind == Kind.SIMSA ? WARM_UP : ROUND);
            };
            Rounds.alternate(ROUNDS, List.of(Kind.SIMSA, Kind.NATS), warmUp, kind -> {
                long began = System.nanoTime();
                long count = (kind == Kind.SIMSA ? ours : theirs).run(ROUND);
                results.add(title, kind, count / 1e6 / Rounds.secondsSince(began));
            });
        }
    }
}
