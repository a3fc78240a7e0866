package org.simsa.bench.rooms;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.simsa.bench.load.GameWorkload;
import org.simsa.bench.load.Opened;
import org.simsa.bench.load.Workload;
import org.simsa.bench.rig.HostedServices;
import org.simsa.bench.rig.Machine;
import org.simsa.bench.rig.ResultTable;
import org.simsa.bench.rig.Rounds;
import org.simsa.bench.rig.Samples;
import org.simsa.harness.ServerProcess;

/** Plays one game with and without {@code @Atomic}, and compares what a move costs. */
public final class AtomicRun {
    private static final int PLAYERS = 200;
    private static final double MOST_RATIO = 3;

    /** A board, pieces and a log that all see, and a deck and hands that they do not. */
    static final String SOURCE = """
            import java.util.*;
            import java.util.stream.*;
            import org.simsa.api.*;

            @ModuleInfo(name = "%1$s", type = "GAME")
            @Rooms(size = 2)
            %2$s
            public class %1$s implements TypedModule {
              static class Piece { String kind = "knight"; int x, y, health = 100; }

              @Shared int[][] board = new int[16][16];
              @Shared List<Piece> pieces = Stream.generate(Piece::new).limit(32).collect(Collectors.toList());
              @Shared Map<String, Integer> steps = new HashMap<>();
              @Keep List<String> deck = IntStream.range(0, 104).mapToObj(n -> "card " + n).collect(Collectors.toList());
              @Keep Map<Client, List<String>> hands = new HashMap<>();
              @Keep int moves;

              public void onJoin(Client who) { hands.put(who, new ArrayList<>(deck.subList(0, 7))); }

              @View List<String> hand(Client me) { return hands.get(me); }

              @On int step(Client from, int by) {
                Piece piece = pieces.get(moves %% 32);
                piece.x = (piece.x + by) %% 16;
                board[piece.x][moves %% 16] = moves %% 100;
                steps.merge(from.name(), by, Integer::sum);
                return ++moves;
              }
            }""";

    private AtomicRun() {}

    /** Exits with 1 if a move that is waited for costs more than three times a plain one. */
    public static void main(String[] arguments) throws IOException {
        System.out.println(Machine.describe());
        ResultTable table = new ResultTable("Server CPU µs a move", "Plain", "Atomic", "Ratio");
        double ratio;
        try (ServerProcess server = Machine.simsaOn(Machine.SERVER_CORE).start()) {
            Machine.pinGenerator(Machine.GENERATOR_CORE);
            HostedServices.deploy(server, "Plain", SOURCE.formatted("Plain", ""));
            HostedServices.deploy(server, "Whole", SOURCE.formatted("Whole", "@Atomic"));
            ratio = Math.max(compare(server, PLAYERS, 1, table), compare(server, 2, 1, table));
            compare(server, PLAYERS, 16, table);
        }
        System.out.println(table);
        System.exit(ratio <= MOST_RATIO ? 0 : 1);
    }

    private static double compare(ServerProcess server, int players, int inFlight, ResultTable table)
            throws IOException {
        Samples<String> samples = new Samples<>();
        List<String> modules = List.of("Plain", "Whole");
        try (Opened loads = new Opened()) {
            Map<String, Workload> games = new HashMap<>();
            for (String module : modules) {
                Workload game = new GameWorkload(new SimsaRace(server, server.mid(module)), players, inFlight);
                loads.add(game);
                games.put(module, game);
            }
            Rounds.alternate(
                    7,
                    modules,
                    module -> requireNonNull(games.get(module)).run(Duration.ofSeconds(8)),
                    module -> samples.add(
                            "cost",
                            module,
                            Rounds.time(1, Duration.ofMillis(700), requireNonNull(games.get(module)), server.pid())
                                            .cost()
                                    / 1e3));
        }
        List<Optional<Double>> costs = samples.medians("cost", modules);
        double ratio = costs.get(1).orElseThrow() / costs.get(0).orElseThrow();
        table.add(players + " players, " + inFlight + " in flight each", costs, ratio);
        return ratio;
    }
}
