package org.simsa.bench.rooms;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.simsa.bench.load.GameWorkload;
import org.simsa.bench.load.Opened;
import org.simsa.bench.load.Workload;
import org.simsa.bench.rig.HostedServices;
import org.simsa.bench.rig.Machine;
import org.simsa.bench.rig.ResultTable;
import org.simsa.bench.rig.Rounds;
import org.simsa.harness.Folders;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;

/** Measures {@code simsa test} from a cold start, the speed of a replay, and what recording costs a server. */
public final class ReplayRun {
    private static final double MOST_COLD_SECONDS = 3;
    private static final double LEAST_EVENTS_A_SECOND = 100_000;
    private static final double LEAST_RECORDED_SHARE = 0.9;
    private static final int RUNS = 5;
    private static final int ROUNDS = 25;

    /** On one core a JIT compiler shares its time with the load, and needs three times this. */
    private static final Duration WARM_UP = Duration.ofSeconds(4);

    /** Enough for a replay to outlast the JVM's warming up. */
    private static final int LEAST_EVENTS = 400_000;

    private ReplayRun() {}

    /** Exits with 1 if a goal is missed. Those for a replay and for recording are the game Race's. */
    public static void main(String[] arguments) throws IOException {
        List<String> wanted = arguments.length == 0 ? List.of("cold", "speed", "cost") : List.of(arguments);
        System.out.println(Machine.describe());
        Path folder = Files.createTempDirectory("simsa-replay");
        boolean met = true;
        try {
            met &= !wanted.contains("cold") || coldStart();
            met &= !wanted.contains("speed") || speed(folder);
            met &= !wanted.contains("cost") || cost();
        } finally {
            Folders.delete(folder);
        }
        System.exit(met ? 0 : 1);
    }

    private static double secondsOf(List<String> words) {
        List<Double> seconds = new ArrayList<>();
        while (seconds.size() < RUNS) {
            long began = System.nanoTime();
            Simsa.run(Simsa.command(Simsa.distribution(), words), "", Duration.ofMinutes(5))
                    .outOrFail();
            seconds.add(Rounds.secondsSince(began));
        }
        return ResultTable.median(seconds);
    }

    private static boolean coldStart() {
        double seconds = secondsOf(List.of("test", "examples/eights"));
        System.out.println("simsa test examples/eights, 20 checks: " + ResultTable.figure(seconds) + " s");
        return seconds < MOST_COLD_SECONDS;
    }

    private static Map<String, String> games(String ending) {
        Map<String, String> games = new LinkedHashMap<>();
        games.put("Race" + ending, SimsaRace.source(0).replace("Race", "Race" + ending));
        games.put("Board" + ending, AtomicRun.SOURCE.formatted("Board" + ending, "@Atomic"));
        return games;
    }

    private static boolean speed(Path folder) throws IOException {
        ResultTable table = new ResultTable("Replay", "Events", "Seconds", "Thousands a second");
        List<Double> rates = new ArrayList<>();
        for (Map.Entry<String, String> game : games("").entrySet()) {
            Path source = Files.writeString(folder.resolve(game.getKey() + ".java"), game.getValue());
            Path recording = Files.writeString(folder.resolve("whole.check"), record(game.getKey(), game.getValue()));
            Path empty = Files.writeString(folder.resolve("empty.check"), "ann joins\nann sees {}\n");
            long each;
            try (Stream<String> lines = Files.lines(recording)) {
                each = lines.filter(line -> line.matches("\\S+> .*")).count();
            }
            int copies = rates.isEmpty() ? (int) (LEAST_EVENTS / each) + 1 : 2;
            List<String> words = new ArrayList<>(List.of("test", source.toString()));
            words.addAll(Collections.nCopies(copies, recording.toString()));
            double seconds = secondsOf(words) - secondsOf(List.of("test", source.toString(), empty.toString()));
            rates.add(each * copies / seconds);
            table.add(game.getKey(), each * copies, seconds, each * copies / seconds / 1e3);
        }
        System.out.println(table);
        return rates.get(0) >= LEAST_EVENTS_A_SECOND;
    }

    private static String record(String module, String source) throws IOException {
        try (ServerProcess server = ServerProcess.builder()
                .set("record.modules", module)
                .set("record.room-size", "8MiB")
                .start()) {
            HostedServices.deploy(server, module, source);
            try (Opened loads = new Opened()) {
                Workload game = new GameWorkload(new SimsaRace(server, server.mid(module)), 2, 1);
                loads.add(game);
                game.run(Duration.ofSeconds(6));
            }
            return server.admin("recording", module).outOrFail();
        }
    }

    private static boolean cost() throws IOException {
        ResultTable table = new ResultTable("Thousands of moves a second", "Not recorded", "Recorded", "Share");
        double share;
        try (ServerProcess server = Machine.simsaOn(Machine.SERVER_CORE)
                .set("record.modules", "RaceOn, BoardOn")
                .start()) {
            Machine.pinGenerator(Machine.GENERATOR_CORE);
            Stream.of("Off", "On")
                    .forEach(ending ->
                            games(ending).forEach((name, source) -> HostedServices.deploy(server, name, source)));
            share = Math.min(compare(server, "Race", 1, table), compare(server, "Race", 16, table));
            compare(server, "Board", 1, table);
        }
        System.out.println(table);
        return share >= LEAST_RECORDED_SHARE;
    }

    private static double compare(ServerProcess server, String game, int inFlight, ResultTable table)
            throws IOException {

        Map<String, List<Double>> rates = Map.of(game + "Off", new ArrayList<>(), game + "On", new ArrayList<>());
        List<String> modules = List.of(game + "Off", game + "On");
        try (Opened loads = new Opened()) {
            Map<String, Workload> workloads = new HashMap<>();
            for (String module : modules) {
                Workload load = new GameWorkload(new SimsaRace(server, server.mid(module)), 200, inFlight);
                loads.add(load);
                workloads.put(module, load);
            }
            // In turns, since the server closes WebSockets that leave its pings unanswered for long.
            Rounds.Turn<String> warmUp =
                    module -> requireNonNull(workloads.get(module)).run(WARM_UP);
            Rounds.alternate(1, modules, warmUp, warmUp);
            Rounds.alternate(
                    ROUNDS,
                    modules,
                    warmUp,
                    module -> requireNonNull(rates.get(module))
                            .add(Rounds.time(
                                                    1,
                                                    Duration.ofMillis(300),
                                                    requireNonNull(workloads.get(module)),
                                                    server.pid())
                                            .rate()
                                    / 1e3));
        }
        List<Double> off = requireNonNull(rates.get(modules.get(0)));
        List<Double> on = requireNonNull(rates.get(modules.get(1)));
        // Neighbouring rounds meet the same noise.
        double share = ResultTable.median(IntStream.range(0, ROUNDS)
                .mapToObj(round -> on.get(round) / off.get(round))
                .toList());
        table.add(
                game + ", 200 players, " + inFlight + " in flight each",
                ResultTable.median(off),
                ResultTable.median(on),
                share);
        return share;
    }
}
