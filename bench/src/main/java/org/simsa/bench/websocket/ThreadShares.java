package org.simsa.bench.websocket;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.simsa.bench.load.FanOutWorkload;
import org.simsa.bench.load.RelayWorkload;
import org.simsa.bench.load.Workload;
import org.simsa.bench.rig.Machine;
import org.simsa.bench.rig.ResultTable;
import org.simsa.harness.Folders;
import org.simsa.harness.TestCertificate;

/** How the work of unbatched TLS divides between the router and a socket thread, which says how far more cores can go. */
public final class ThreadShares {
    private static final Duration WARM_UP = Duration.ofSeconds(15);
    private static final Duration RUN = Duration.ofSeconds(5);

    private ThreadShares() {}

    public static void main(String[] arguments) throws IOException {
        System.out.println(Machine.describe());
        Machine.pinGenerator(Machine.GENERATOR_CORE);
        ResultTable table =
                new ResultTable("CPU ns each, with TLS", "Router", "Socket thread", "Module", "Router's share");
        Path home = Files.createTempDirectory("simsa-threads-");
        try {
            TestCertificate tls = TestCertificate.make(home.resolve("store.p12"), "EC");
            tls.install(home);
            try (WebSocketServer server = WebSocketServer.simsa(home, tls, List.of("transport.threads=1"))) {
                try (Workload load = new FanOutWorkload(server, 1000, 1, 64)) {
                    table.add(row("Broadcast to 1,000, one at a time", load, server.pid()));
                }
                try (Workload load = new RelayWorkload(server, 1000, 1, 64)) {
                    table.add(row("Echo, 1,000 clients with one in flight", load, server.pid()));
                }
            }
        } finally {
            Folders.delete(home);
        }
        System.out.println(table);
    }

    private static List<?> row(String title, Workload load, long pid) throws IOException {
        load.run(WARM_UP);
        Map<String, Long> before = Machine.cpuNanosByThread(pid);
        long count = load.run(RUN);
        Map<String, Long> after = Machine.cpuNanosByThread(pid);
        List<Double> costs = Stream.of("router", "sockets", "module-")
                .map(name -> (double) (sum(after, name) - sum(before, name)) / count)
                .toList();
        double share = costs.get(0) / (costs.get(0) + costs.get(1) + costs.get(2));
        return List.of(title, costs, share);
    }

    private static long sum(Map<String, Long> nanos, String prefix) {
        return nanos.entrySet().stream()
                .filter(thread -> thread.getKey().startsWith(prefix))
                .mapToLong(Map.Entry::getValue)
                .sum();
    }
}
