package org.simsa.bench.rooms;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.simsa.bench.load.GameWorkload;
import org.simsa.bench.load.Workload;
import org.simsa.bench.rig.Contest;
import org.simsa.bench.rig.Daemon;
import org.simsa.bench.rig.Machine;
import org.simsa.bench.rig.NodePackages;
import org.simsa.harness.ServerProcess;

/** Measures a game with rooms: "size" for memory and the swap, "speed" for moves beside Colyseus, or both. */
public final class RoomsRun {
    private static final int PLAYERS = 200;

    private RoomsRun() {}

    public static void main(String[] arguments) throws IOException {
        List<String> parts = arguments.length == 0 ? List.of("size", "speed") : List.of(arguments);
        if (!List.of("size", "speed").containsAll(parts)) {
            throw new IllegalArgumentException("The parts are size and speed");
        }
        System.out.println(Machine.describe());
        if (parts.contains("size")) {
            ManyRooms.measure();
        }
        if (parts.contains("speed")) {
            compareSpeed();
        }
    }

    private static void compareSpeed() throws IOException {
        Contest contest = new Contest(List.of("SIMSA", "Colyseus"));

        try (NodePackages packages = NodePackages.install(
                                "@colyseus/core@0.18.17",
                                "@colyseus/ws-transport@0.18.4",
                                "@colyseus/schema@5",
                                "express@5")
                        .orElse(null);
                Daemon colyseus =
                        packages == null ? null : Daemon.peer("node", packages.script("colyseus.mjs"), Daemon.PORT);
                ServerProcess server = Machine.simsaOn(Machine.SERVER_CORE).start()) {
            Machine.pinGenerator(Machine.GENERATOR_CORE);
            SimsaRace race = SimsaRace.deployOn(server);
            for (int inFlight : new int[] {1, 16}) {
                List<Contest.Contender> contenders = new ArrayList<>();
                if (colyseus != null) {
                    Workload theirs = new GameWorkload(new ColyseusRace(colyseus.port), PLAYERS, inFlight);
                    contenders.add(new Contest.Contender("Colyseus", colyseus.pid(), theirs));
                }
                contenders.add(new Contest.Contender("SIMSA", server.pid(), new GameWorkload(race, PLAYERS, inFlight)));
                contest.hold("Moves of " + PLAYERS + " players, " + inFlight + " in flight each", contenders);
            }
        }
        System.out.println(contest);
    }
}
