package org.simsa.bench.rooms;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicInteger;
import org.simsa.bench.load.GameWorkload;
import org.simsa.bench.load.LoadConnection;
import org.simsa.bench.load.WebSocketLoadConnection;
import org.simsa.bench.rig.HostedServices;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** The manual's game Race, played on SIMSA over WebSocket. */
record SimsaRace(ServerProcess server, int mid) implements GameWorkload.Game {
    private static final AtomicInteger PLAYERS = new AtomicInteger();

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
        return new SimsaRace(server, WirePeer.midOf(server.port(ServerProcess.CLIENT_PORT), "Race"));
    }

    @Override
    public LoadConnection join(int player) throws IOException {
        WebSocketLoadConnection link = new WebSocketLoadConnection(
                server.port(ServerProcess.HTTP_PORT), null, "/simsa", false, "<_MSG>{\"type\":\"".length());
        String connect =
                "<CONNECT><NAME>player" + PLAYERS.incrementAndGet() + "</NAME><MID>" + mid + "</MID></CONNECT>";
        link.exchange(connect.getBytes(UTF_8), "</CONACK>\r\n");
        return link;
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
