package org.simsa.bench.upc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.simsa.harness.UpcPeer.upc;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.simsa.bench.load.Workload;
import org.simsa.bench.rig.Machine;
import org.simsa.bench.rig.ResultTable;
import org.simsa.bench.rig.Rounds;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.UpcPeer;
import org.simsa.harness.WirePeer;

/** One occupant talks to a UPC room over TCP. Every byte that every other occupant receives is checked. */
public final class RoomFanOut implements Workload {

    private static final int BATCH = 200;
    private static final int TEXT_SIZE = 64;
    private static final int ROUNDS = 3;
    private static final Duration ROUND = Duration.ofSeconds(2);

    private final String room;
    private final List<UpcPeer> hearers = new ArrayList<>();
    private final UpcPeer talker;
    private final String talkerId;
    private long sent;
    private long checked;

    private RoomFanOut(ServerProcess server, int occupants) throws IOException {
        room = "bench" + occupants;
        talker = new UpcPeer(server);
        talkerId = enter(talker);
        for (int i = 0; i < occupants; i++) {
            hearers.add(new UpcPeer(server));
            enter(hearers.get(i));
        }
    }

    public static void main(String[] arguments) throws IOException {
        ResultTable table = new ResultTable("Hearers", "Deliveries/s", "Server CPU per delivery, ns");
        try (ServerProcess server = ServerProcess.builder()
                .set("limit.connections-per-address", "2000")
                .start()) {
            for (int occupants : new int[] {10, 100, 1000}) {
                try (Workload room = new RoomFanOut(server, occupants)) {
                    room.run(ROUND);
                    Rounds.Speed speed = Rounds.time(ROUNDS, ROUND, room, server.pid());
                    table.add(occupants, speed.rate(), speed.cost());
                }
            }
        }
        System.out.println(Machine.describe());
        System.out.printf(
                "UPC room fan-out of %d-byte texts: the median of %d rounds, after one to warm up%n%s%n",
                TEXT_SIZE, ROUNDS, table);
    }

    @Override
    public void close() throws IOException {
        talker.close();
        for (UpcPeer hearer : hearers) {
            hearer.close();
        }
    }

    /** Stays one batch ahead, so that the server works while the last one is checked. Returns the deliveries. */
    @Override
    public long run(Duration time) throws IOException {
        long first = sent;
        long end = System.nanoTime() + time.toNanos();
        sendBatch();
        while (System.nanoTime() < end) {
            sendBatch();
            checkBatch();
        }
        checkBatch();
        return (sent - first) * hearers.size();
    }

    private void sendBatch() throws IOException {
        talker.output().write(batch(sent, text -> upc("u1", "CHAT", room, "false", "", text)));
        sent += BATCH;
    }

    private void checkBatch() throws IOException {
        byte[] expected = batch(checked, text -> upc("u7", "CHAT", "1", talkerId, room, text));
        byte[] received = new byte[expected.length];
        for (UpcPeer hearer : hearers) {
            if (hearer.input().readNBytes(received, 0, received.length) < received.length
                    || !Arrays.equals(expected, received)) {
                throw new IllegalStateException(
                        "A message from number " + checked + " on is lost, changed or out of order");
            }
        }
        checked += BATCH;
    }

    private static byte[] batch(long first, UnaryOperator<String> wrap) {
        return LongStream.range(first, first + BATCH)
                .mapToObj(Long::toString)
                .map(number -> wrap.apply("x".repeat(TEXT_SIZE - number.length()) + number) + "\0")
                .collect(Collectors.joining())
                .getBytes(UTF_8);
    }

    /** Joins with the update level for messages alone, and returns the client's id. */
    private String enter(UpcPeer peer) throws IOException {
        peer.send(UpcPeer.hello() + upc("u24", room) + upc("u64", room, "1") + upc("u4", room));
        String id = WirePeer.field(peer.next("u29"), "A");
        peer.next("u6");
        return id;
    }
}
