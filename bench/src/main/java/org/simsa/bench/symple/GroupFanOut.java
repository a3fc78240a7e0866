package org.simsa.bench.symple;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.simsa.bench.rig.Daemon;
import org.simsa.bench.rig.Machine;
import org.simsa.bench.rig.NodePackages;
import org.simsa.bench.rig.ResultTable;
import org.simsa.harness.PortOffsets;
import org.simsa.harness.ServerProcess;

/** Deliveries a second to a room, on SIMSA and on the original Symple server, each on one core. */
public final class GroupFanOut {
    private static final String ORIGINAL = "symple@2.1.1";
    private static final int SYMPLE_PORT = 4500;
    private static final int RUNS = 3;
    private static final Duration WARM_UP = Duration.ofSeconds(4);

    /** The original listens on every interface unless it is handed a server. */
    private static final String ORIGINAL_MAIN = """
            const symple = new (require(process.argv[1]))({ dynamicRooms: true });
            symple.server = require("http").createServer().listen(Number(process.argv[2]), "127.0.0.1");
            symple.init();""";

    private GroupFanOut() {}

    public static void main(String[] arguments) throws IOException {
        Duration time = Duration.ofSeconds(arguments.length > 0 ? Long.parseLong(arguments[0]) : 3);
        System.out.println(Machine.describe());
        Machine.pinGenerator(Machine.GENERATOR_CORE);
        ResultTable table = new ResultTable(
                "Server", "Deliveries/s to " + SympleRoomWorkload.MEMBERS + " peers", "Server CPU per delivery, ns");
        double ours;
        try (ServerProcess server = ServerProcess.builder()
                .adjust(process -> process.command().addAll(0, Machine.on(Machine.SERVER_CORE)))
                .start()) {
            ours = measure("SIMSA", server.port(SYMPLE_PORT), server.pid(), time, table);
        }
        OptionalDouble theirs = measureOriginal(time, table);
        System.out.println(table);
        theirs.ifPresent(
                rate -> System.out.println("SIMSA delivers " + ResultTable.figure(ours / rate) + " times as many."));
    }

    private static OptionalDouble measureOriginal(Duration time, ResultTable table) throws IOException {
        Optional<NodePackages> installed = NodePackages.install(ORIGINAL);
        if (installed.isEmpty()) {
            return OptionalDouble.empty();
        }
        int port = PortOffsets.freePort();
        try (NodePackages packages = installed.get();
                Daemon original = new Daemon(
                        Machine.SERVER_CORE,
                        port,
                        List.of("node", "-e", ORIGINAL_MAIN, packages.file("symple"), "" + port))) {
            return OptionalDouble.of(measure(ORIGINAL, port, original.pid(), time, table));
        }
    }

    /** Adds the server's row, and returns its median rate. */
    private static double measure(String name, int port, long pid, Duration time, ResultTable table)
            throws IOException {
        List<Double> rates = new ArrayList<>();
        try (SympleRoomWorkload room = new SympleRoomWorkload(port)) {
            room.run(WARM_UP);
            long cpuBefore = Machine.cpuNanos(pid);
            long total = 0;
            for (int run = 0; run < RUNS; run++) {
                long start = System.nanoTime();
                long deliveries = room.run(time);
                rates.add(deliveries * 1e9 / (System.nanoTime() - start));
                total += deliveries;
            }
            double cost = (double) (Machine.cpuNanos(pid) - cpuBefore) / total;
            table.add(List.of(name, ResultTable.figure(ResultTable.median(rates)), ResultTable.figure(cost)));
        }
        return ResultTable.median(rates);
    }
}
