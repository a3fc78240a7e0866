package org.simsa.bench.rooms;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import org.simsa.bench.load.GameWorkload;
import org.simsa.bench.load.LoadConnection;
import org.simsa.bench.load.WebSocketLoadConnection;
import org.simsa.bench.rig.HostedServices;
import org.simsa.harness.ServerProcess;

/** The manual's game Race, played on SIMSA over WebSocket. */
record SimsaRace(ServerProcess server, int mid) implements GameWorkload.Game {

    /** Each reply is the number of moves in its room, plus this bonus. */
    static String source(int bonus) {
        return """
                import java.util.*;
                import org.simsa.api.*;

                @ModuleInfo(name = "Race", type = "GAME")
                @Rooms(size = 2)
                public class Race implements TypedModule {
                  @Shared Map<String, Integer> steps = new HashMap<>();
                  @Keep int moves;

                  @On
                  int step(Client from, int by) {
                    steps.merge(from.name(), by, Integer::sum);
                    return ++moves + %d;
                  }
                }""".formatted(bonus);
    }

    static SimsaRace deployOn(ServerProcess server) {
        HostedServices.deploy(server, "Race", source(0));
        return new SimsaRace(server, server.mid("Race"));
    }

    @Override
    public LoadConnection join(int player) throws IOException {
        return WebSocketLoadConnection.toSimsa(server.port(ServerProcess.HTTP_PORT), null, mid, "<_MSG>{\"type\":\"");
    }

    @Override
    public byte[] move() {
        return "<_MSG>{\"type\":\"step\",\"data\":1}</_MSG>".getBytes(UTF_8);
    }

    @Override
    public boolean isReply(byte[] bytes, int start) {
        return switch (bytes[start]) {
            case 'r' -> true;
            case 's', 'p' -> false;
            default -> throw new IllegalStateException("SIMSA said " + new String(bytes, start, 80, UTF_8));
        };
    }
}
