package org.simsa.bench.symple;

import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import org.simsa.bench.load.BenchProtocol;
import org.simsa.bench.load.FanOutWorkload;
import org.simsa.bench.load.LoadConnection;
import org.simsa.bench.load.Workload;
import org.simsa.bench.rig.Daemon;
import org.simsa.bench.rig.Machine;
import org.simsa.bench.rig.NodePackages;
import org.simsa.bench.rig.ResultTable;
import org.simsa.bench.rig.Rounds;
import org.simsa.harness.ServerProcess;

/** Deliveries a second to a room, on SIMSA and on the original Symple server, each on one core. */
public final class GroupFanOut {
    private static final String ORIGINAL = "symple@2.1.1";
    private static final int SYMPLE_PORT = 4500;
    private static final int MEMBERS = 100;
    private static final int AHEAD = 256;
    private static final int RUNS = 3;
    private static final Duration WARM_UP = Duration.ofSeconds(4);

    /** The original listens on every interface unless it is handed a server. */
    private static final String ORIGINAL_MAIN = """
            const symple = new (require(process.argv[1]))({ dynamicRooms: true });
            symple.server = require("http").createServer().listen(Number(process.argv[2]), "127.0.0.1");
            symple.init();""";

    /** The service is the peer that sends to the room. */
    private record Room(int port) implements BenchProtocol {
        @Override
        public LoadConnection client(int number, boolean hearsPublished) throws IOException {
            return new SocketIoConnection(port, number < 0 ? "sender" : "member" + number);
        }

        @Override
        public Envelope request(int payloadSize) {
            // A from as long as the one SIMSA writes, so that both servers send the same number of bytes.
            String fields = "\"from\":\"sender|00000000000000000000\",\"to\":\"room\",\"data\":\"";
            return Envelope.of(SocketIoConnection.START + fields, SocketIoConnection.END);
        }
    }

    private GroupFanOut() {}

    public static void main(String[] arguments) throws IOException {
        Duration time = Duration.ofSeconds(arguments.length > 0 ? Long.parseLong(arguments[0]) : 3);
        System.out.println(Machine.describe());
        Machine.pinGenerator(Machine.GENERATOR_CORE);
        ResultTable table =
                new ResultTable("Server", "Deliveries/s to " + MEMBERS + " peers", "Server CPU per delivery, ns");
        double ours;
        try (ServerProcess server = Machine.simsaOn(Machine.SERVER_CORE).start()) {
            ours = measure("SIMSA", server.port(SYMPLE_PORT), server.pid(), time, table);
        }
        String verdict = "";
        Optional<NodePackages> installed = NodePackages.install(ORIGINAL);
        if (installed.isPresent()) {
            try (NodePackages packages = installed.get();
                    Daemon original = Daemon.peer("node", "-e", ORIGINAL_MAIN, packages.file("symple"), Daemon.PORT)) {
                double theirs = measure(ORIGINAL, original.port, original.pid(), time, table);
                verdict = "\nSIMSA delivers " + ResultTable.figure(ours / theirs) + " times as many.";
            }
        }
        System.out.println(table + verdict);
    }

    /** Adds the server's row, and returns its median rate. */
    private static double measure(String name, int port, long pid, Duration time, ResultTable table)
            throws IOException {
        try (Workload room = new FanOutWorkload(new Room(port), MEMBERS, AHEAD, SocketIoConnection.PAYLOAD)) {
            room.run(WARM_UP);
            Rounds.Speed speed = Rounds.time(RUNS, time, room, pid);
            table.add(name, speed.rate(), speed.cost());
            return speed.rate();
        }
    }
}
