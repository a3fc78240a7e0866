package org.simsa.bench;

import java.util.List;
import java.util.stream.Stream;
import org.simsa.bench.classroom.ClassRun;
import org.simsa.bench.faults.Faults;
import org.simsa.bench.mq.Backlog;
import org.simsa.bench.mq.DurableSends;
import org.simsa.bench.peers.ClusterComparison;
import org.simsa.bench.peers.Comparison;
import org.simsa.bench.rooms.AtomicRun;
import org.simsa.bench.rooms.ReplayRun;
import org.simsa.bench.rooms.RoomsRun;
import org.simsa.bench.soak.Soak;
import org.simsa.bench.swap.KeptRun;
import org.simsa.bench.swap.SwapRun;
import org.simsa.bench.symple.GroupFanOut;
import org.simsa.bench.upc.RoomFanOut;
import org.simsa.bench.websocket.ThreadShares;
import org.simsa.bench.websocket.WebSocketComparison;

/** Runs the named benchmarks, or the comparison with NATS and Redis, against the built distribution. */
public final class Bench {
    /** One thing that can be measured. */
    private interface Run {
        void run(String[] arguments) throws Exception;
    }

    private record Choice(String name, String help, Run run) {}

    private static final List<Choice> CHOICES = List.of(
            new Choice("peers", "[WORKLOAD...] SIMSA beside NATS and Redis (the default)", Comparison::main),
            new Choice(
                    "websocket", "[WORKLOAD...] [plain|tls] beside Bun and uWebSockets.js", WebSocketComparison::main),
            new Choice("threads", "the router's share of the work, with a socket thread", ThreadShares::main),
            new Choice("rooms", "[size|speed] 10,000 rooms, and moves beside Colyseus", RoomsRun::main),
            new Choice("atomic", "what @Atomic adds to a move", AtomicRun::main),
            new Choice(
                    "replay",
                    "[cold|speed|cost] simsa test from a cold start, a replay's speed, and what recording costs",
                    ReplayRun::main),
            new Choice("swap", "hot swaps under load", SwapRun::main),
            new Choice("kept", "storing and swapping 100,000 and 1,000,000 kept entries", KeptRun::main),
            new Choice("upc", "fan-out in a UPC room", RoomFanOut::main),
            new Choice("durable", "[SECONDS] durable sends beside Redis with appendfsync always", DurableSends::main),
            new Choice("backlog", "[MESSAGES] fills and drains a queue under -Xmx256m", Backlog::main),
            new Choice("cluster", "two nodes beside a NATS cluster", ClusterComparison::main),
            new Choice("symple", "[SECONDS] group fan-out beside the original Symple server", GroupFanOut::main),
            new Choice(
                    "class",
                    "[STUDENTS [VERSIONS [CRASHES]]] a large class pushes, sleeps, misbehaves and is killed",
                    ClassRun::main),
            new Choice("faults", Faults.ARGUMENTS + " a cluster under cuts, pauses and crashes", Faults::main),
            new Choice("soak", "[SECONDS] a hostile classroom on a small heap", Soak::main));

    private Bench() {}

    public static void main(String[] arguments) throws Exception {
        String name = arguments.length == 0 ? "peers" : arguments[0];
        for (Choice choice : CHOICES) {
            if (choice.name().equals(name)) {
                choice.run().run(Stream.of(arguments).skip(1).toArray(String[]::new));
                return;
            }
        }
        System.err.println("Usage: bench/run [NAME [ARGUMENT...]]");
        CHOICES.forEach(choice -> System.err.printf("  %-9s %s%n", choice.name(), choice.help()));
        System.exit(2);
    }
}
