package org.simsa.bench.soak;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.simsa.harness.Background;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** The well-behaved peers. Each fails on the first message that is lost, doubled or out of order. */
record HealthyPeers(ServerProcess server, SoakThreads actors) {
    private static final int BURST = 50;
    private static final String FILLER = ":" + "x".repeat(1000);

    /** The hosted module under test. It counts the room's messages, so a swap that lost state would show. */
    static String roomSource(int version) {
        return """
                import org.simsa.api.*;

                @ModuleInfo(name = "Room")
                public class Room implements SimsaModule {
                    static final int VERSION = %d;
                    ModuleContext room;
                    long said;
                    public void onStart(ModuleContext context) { room = context; }
                    public void onMessage(Client from, Message message) {
                        if (from.name().equals("speaker")) room.broadcast(said++ + "/" + message.text());
                    }
                    public byte[] snapshot() { return Long.toString(said).getBytes(); }
                    public void restore(byte[] state) { said = Long.parseLong(new String(state)); }
                }
                """.formatted(version);
    }

    /** One speaker and some listeners, in the room that the troublemakers also use. */
    void talkInRoom(int listenerCount) {
        List<WirePeer> audience = IntStream.range(0, listenerCount)
                .mapToObj(i -> server.client("listener" + i, "Room"))
                .collect(Collectors.toList());
        WirePeer speaker = server.client("speaker", "Room");
        audience.add(speaker);
        AtomicLong next = new AtomicLong();
        actors.repeat("room", () -> {
            long first = next.getAndAdd(BURST);
            LongStream.range(first, first + BURST).forEach(number -> speaker.sendMessage(number + FILLER));
            for (WirePeer listener : audience) {
                LongStream.range(first, first + BURST)
                        .forEach(number -> expect(listener, number + "/" + number + FILLER));
            }
            actors.count("room messages checked", (long) BURST * audience.size());
        });
    }

    /**
     * A client of an alien module whose other workers keep being killed. What was already written to a worker dies
     * with it, so the checked client is on the one that stays, as the first client always is.
     */
    WirePeer talkToAlien() {
        WirePeer worker = server.alien("Pool", "ECHO");
        WirePeer client = server.client("asker", "Pool");
        Background.start("echo", () -> {
            for (Optional<String> frame = worker.poll(Duration.ofMinutes(2));
                    frame.isPresent();
                    frame = worker.poll(Duration.ofMinutes(2))) {
                if (frame.get().startsWith("<_PKT>")) {
                    worker.send(frame.get().replace("FROM>", "TO>"));
                }
            }
        });

        AtomicLong next = new AtomicLong();
        actors.repeat("alien client", () -> {
            long first = next.getAndAdd(BURST);
            LongStream.range(first, first + BURST).forEach(number -> client.sendMessage(number + FILLER));
            LongStream.range(first, first + BURST).forEach(number -> expect(client, number + FILLER));
            actors.count("alien round trips checked", BURST);
        });
        return worker;
    }

    private static void expect(WirePeer peer, String payload) {
        String frame = peer.read();
        if (!frame.equals("<_MSG>" + payload + "</_MSG>")) {
            throw new IllegalStateException("expected " + payload.split(":")[0] + " but got " + frame.split(":x")[0]);
        }
    }
}
