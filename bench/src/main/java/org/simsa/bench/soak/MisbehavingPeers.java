package org.simsa.bench.soak;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** The peers that misbehave. The server may close them; it must not let them hurt anyone else. */
record MisbehavingPeers(ServerProcess server, SoakThreads actors, int room, AtomicLong names) {
    private static final int PER_THREAD = 50;
    private static final long REST_MILLIS = 200;

    MisbehavingPeers(ServerProcess server, SoakThreads actors) {
        this(server, actors, server.mid("Room"), new AtomicLong());
    }

    private WirePeer join(int mid) {
        return server.openClientPort().connect("trouble" + names.incrementAndGet(), mid);
    }

    /** They join the room, speak, and vanish, half of them by resetting the connection. */
    void flap(int count) {
        for (int thread = 0; thread < count / PER_THREAD; thread++) {
            actors.repeat("flappers", () -> {
                List<WirePeer> peers = Stream.generate(() -> join(room).sendMessage("hello"))
                        .limit(PER_THREAD)
                        .toList();
                for (int i = 0; i < PER_THREAD; i++) {
                    peers.get(i).socket().setSoLinger(i % 2 == 0, 0);
                    peers.get(i).close();
                }
                actors.count("flapping connections", PER_THREAD);
                Thread.sleep(REST_MILLIS);
            });
        }
    }

    /** They sit in the busy room and never read. Each is replaced once the server has closed it. */
    void neverRead(int count) {
        List<WirePeer> deaf = Stream.generate(() -> join(room)).limit(count).collect(Collectors.toList());
        actors.repeat("deaf clients", () -> {
            deaf.replaceAll(peer -> {
                try {
                    return peer.send(" ");
                } catch (UncheckedIOException closed) {
                    peer.close();
                    actors.count("deaf clients closed by the server", 1);
                    return join(room);
                }
            });
            Thread.sleep(REST_MILLIS);
        });
    }

    /** Some stop just short of the payload limit and hold their memory; one goes on for ever. */
    void sendEndlessFrames(int holders) {
        byte[] almostTooLong = "x".repeat(1_000_000).getBytes(US_ASCII);
        Queue<WirePeer> holding = new ArrayDeque<>();
        WirePeer endless = join(room).send("<_MSG>");
        actors.repeat("endless frames", () -> {
            WirePeer holder = server.openClientPort();
            holding.add(holder);
            for (WirePeer peer : List.of(holder.send("<_MSG>"), endless)) {
                try {
                    peer.send(almostTooLong);
                    actors.count("MB of endless frames", 1);
                } catch (UncheckedIOException closed) {
                    peer.close();
                }
            }
            if (holding.size() > holders) {
                holding.remove().close();
            }
            Thread.sleep(REST_MILLIS / 10);
        });
    }

    /** A worker joins, gets a client, and dies in the middle of a packet. Its client must carry on with another. */
    void killWorkers(WirePeer first) {
        actors.repeat("dying workers", () -> {
            WirePeer worker = WirePeer.open(server.port(ServerProcess.MODULE_PORT))
                    .register(
                            "Pool",
                            "ECHO",
                            "<MID>" + first.id() + "</MID><KEY>" + first.key() + "</KEY><EVENTS>1</EVENTS>");
            try (WirePeer client = join(first.id())) {
                worker.read();
                client.sendMessage("doomed");
                worker.readMessage();
                worker.send("<_PKT><TO>0</TO><_MSG>cut sho").socket().setSoLinger(true, 0);
                worker.close();
                String answer = "";
                for (int attempt = 0; attempt < 30 && answer.isEmpty(); attempt++) {
                    answer = client.sendMessage("moved")
                            .poll(Duration.ofSeconds(1))
                            .orElse("");
                }
                if (!answer.equals("<_MSG>moved</_MSG>")) {
                    throw new IllegalStateException("a dead worker's client got '" + answer + "'");
                }
                client.send(WirePeer.QUIT).readToEnd();
            }
            actors.count("workers killed", 1);
            Thread.sleep(REST_MILLIS);
        });
    }
}
