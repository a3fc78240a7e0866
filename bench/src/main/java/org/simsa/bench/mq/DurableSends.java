package org.simsa.bench.mq;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.BufferedOutputStream;
import java.io.BufferedReader;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.simsa.bench.rig.Daemon;
import org.simsa.bench.rig.Machine;
import org.simsa.bench.rig.ResultTable;
import org.simsa.bench.rig.Rounds;
import org.simsa.bench.rig.Samples;
import org.simsa.harness.MqPeer;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Unchecked;

/**
 * Acknowledged sends a second, from one connection, when each acknowledgement follows an fsync. With one in flight
 * every message has a commit to itself. The servers write to the same temporary folder's disk, and take turns.
 */
public final class DurableSends {
    private static final String BODY = "x".repeat(100);
    private static final List<Integer> IN_FLIGHT = List.of(1, 100, 2000);
    private static final int ROUNDS = 3;

    /** A connection on which messages are sent and then acknowledged in order. */
    private record Producer(Unchecked.Step send, Unchecked.Step awaitAck) {}

    private DurableSends() {}

    public static void main(String[] arguments) throws IOException {
        double seconds = arguments.length > 0 ? Double.parseDouble(arguments[0]) : 3;
        System.out.println(Machine.describe());
        Optional<String> redis = Machine.find("redis-server");
        try (ServerProcess server = MqPeer.server().start()) {
            MqPeer.addAccount(server, "bench");
            try (MqPeer peer = MqPeer.loggedIn(server, "bench")) {
                Map<String, Producer> producers = new LinkedHashMap<>(Map.of("SIMSA on SQLite", simsa(peer)));
                if (redis.isEmpty()) {
                    System.out.println("redis-server is not installed, so SIMSA runs alone.");
                    compare(producers, seconds);
                    return;
                }
                try (Daemon daemon = startRedis(redis.get(), server.home().resolve("redis"));
                        Socket socket = new Socket(InetAddress.getLoopbackAddress(), daemon.port)) {
                    producers.put("Redis RPUSH, appendfsync always", redis(socket));
                    compare(producers, seconds);
                }
            }
        }
    }

    private static void compare(Map<String, Producer> producers, double seconds) throws IOException {
        Samples<Integer> rates = new Samples<>();
        Rounds.alternate(
                ROUNDS,
                producers.entrySet(),
                each -> rate(each.getValue(), IN_FLIGHT.get(IN_FLIGHT.size() - 1), 2 * seconds),
                each -> {
                    for (int inFlight : IN_FLIGHT) {
                        rates.add(each.getKey(), inFlight, rate(each.getValue(), inFlight, seconds));
                    }
                });
        List<String> headings =
                IN_FLIGHT.stream().map(count -> count + " in flight").toList();
        ResultTable table = new ResultTable("Durable sends/s of 100 bytes", headings);
        producers.keySet().forEach(name -> table.add(name, rates.medians(name, IN_FLIGHT)));
        System.out.println(table);
    }

    private static double rate(Producer producer, int inFlight, double seconds) throws IOException {
        long began = System.nanoTime();
        long acknowledged = inFlight;
        for (int i = 0; i < inFlight; i++) {
            producer.send().run();
        }
        for (; Rounds.secondsSince(began) < seconds; acknowledged++) {
            producer.awaitAck().run();
            producer.send().run();
        }
        for (int i = 0; i < inFlight; i++) {
            producer.awaitAck().run();
        }
        return acknowledged / Rounds.secondsSince(began);
    }

    private static Producer simsa(MqPeer peer) throws IOException {
        peer.expect("ACK", "CREATEQUEUE", "bench TYPE=WORK DEPTH=1000000000 BYTES=100000000000");
        peer.expect("QUEUEINFO", "JOINQUEUE", "bench DEAF");
        String data = "bench " + MqPeer.encode(BODY);
        return new Producer(
                () -> peer.send("SENDTOQUEUE", 1, data),
                () -> Backlog.require("STORED 1", peer.read().data()));
    }

    private static Daemon startRedis(String program, Path folder) throws IOException {
        Files.createDirectory(folder);
        String[] durable = {
            "--appendonly", "yes", "--appendfsync", "always", "--auto-aof-rewrite-percentage", "0", "--dir", "" + folder
        };
        return Daemon.redis(program, Machine.BOTH_CORES, durable);
    }

    private static Producer redis(Socket socket) throws IOException {
        socket.setTcpNoDelay(true);
        OutputStream out = new BufferedOutputStream(socket.getOutputStream(), 1 << 16);
        InputStream flushingFirst = new FilterInputStream(socket.getInputStream()) {
            @Override
            public int read(byte[] target, int offset, int length) throws IOException {
                out.flush();
                return super.read(target, offset, length);
            }
        };
        BufferedReader in = new BufferedReader(new InputStreamReader(flushingFirst, US_ASCII), 1 << 16);
        byte[] command =
                ("*3\r\n$5\r\nRPUSH\r\n$5\r\nbench\r\n$" + BODY.length() + "\r\n" + BODY + "\r\n").getBytes(US_ASCII);
        return new Producer(() -> out.write(command), () -> {
            String answer = String.valueOf(in.readLine());
            if (!answer.startsWith(":")) {
                throw new IOException("Redis answered " + answer);
            }
        });
    }
}
