package org.simsa.bench.swap;

import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.simsa.bench.rig.ResultTable;
import org.simsa.harness.ServerProcess;

/** How the time that messages wait for a store, and for a swap, grows with the number of kept entries. */
public final class KeptRun {
    private static final int SMALL = 100_000;
    private static final int LARGE = 10 * SMALL;
    private static final double MOST_GROWTH = 12;
    private static final int WARM_UPS = 3;
    private static final int ROUNDS = 11;
    private static final int RATE = 1000;

    /** Each of these holds one store at least, since that follows 2 s after a message. */
    private static final Duration WINDOW = Duration.ofSeconds(3);

    private record Pauses(double store, double swap) {}

    private KeptRun() {}

    /** Exits with 1 if ten times the entries take more than twelve times as long. */
    public static void main(String[] arguments) throws Exception {
        Pauses small = measure(SMALL);
        Pauses large = measure(LARGE);
        ResultTable table = new ResultTable("Median pause, ms", "100,000 entries", "1,000,000 entries", "Ratio");
        table.add("storing", small.store(), large.store(), large.store() / small.store());
        table.add("a swap", small.swap(), large.swap(), large.swap() / small.swap());
        System.out.println(table);
        System.exit(large.store() <= MOST_GROWTH * small.store() && large.swap() <= MOST_GROWTH * small.swap() ? 0 : 1);
    }

    private static Pauses measure(int entries) throws Exception {
        List<Duration> swaps;
        List<Duration> stores = new ArrayList<>();
        // Without stores, of which one would otherwise fall into most swaps of the large state.
        try (ServerProcess server =
                ServerProcess.builder().set("module.save-time", "1h").start()) {
            swaps = SwapRun.run(server, new SwapRun.Plan(WARM_UPS, ROUNDS, RATE, false, entries))
                    .pauses();
        }
        try (ServerProcess server = ServerProcess.start()) {
            Files.write(server.home().resolve("deploy/swapped.jar"), SwappedModule.jar(0, entries));
            server.awaitOutput("Deployed swapped.jar");
            NumberedTraffic load = new NumberedTraffic(server, RATE);
            for (int round = 0; round < WARM_UPS + ROUNDS; round++) {
                Thread.sleep(WINDOW.toMillis());
                stores.add(load.takeWorstWait());
            }
            load.finish();
        }
        return new Pauses(medianMillis(stores.subList(WARM_UPS, stores.size())), medianMillis(swaps));
    }

    private static double medianMillis(List<Duration> pauses) {
        return ResultTable.median(
                pauses.stream().map(pause -> pause.toNanos() / 1e6).toList());
    }
}
