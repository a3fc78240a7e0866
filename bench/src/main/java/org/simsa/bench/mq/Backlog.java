package org.simsa.bench.mq;

import java.io.IOException;
import java.util.Locale;
import org.simsa.bench.rig.Machine;
import org.simsa.bench.rig.Rounds;
import org.simsa.harness.MqPeer;
import org.simsa.harness.ServerProcess;

/** Fills a work queue that nobody reads, kills the server, and drains the queue, all on a small heap. */
public final class Backlog {
    private static final int IN_FLIGHT = 2000;

    private Backlog() {}

    public static void main(String[] arguments) throws IOException {
        System.out.println(Machine.describe());
        System.out.println(run(arguments.length > 0 ? Integer.parseInt(arguments[0]) : 1_000_000, 300, "-Xmx256m"));
    }

    /** Returns a report, or throws if a message is missing, repeated or out of order. */
    public static String run(int messages, int size, String javaOptions) throws IOException {
        try (ServerProcess server = MqPeer.server().javaOptions(javaOptions).start()) {
            MqPeer.addAccount(server, "bench");
            long began = System.nanoTime();
            fill(server, messages, size);
            double filling = Rounds.secondsSince(began);
            long heap = Machine.liveHeapBytes(server.pid());
            server.kill();
            server.restart();
            began = System.nanoTime();
            drain(server, messages, size);
            return String.format(
                    Locale.ROOT,
                    "%,d messages of %d bytes under %s: stored in %.1f s, leaving %d MiB of live heap; after kill -9, drained in order in %.1f s",
                    messages,
                    size,
                    javaOptions,
                    filling,
                    heap >> 20,
                    Rounds.secondsSince(began));
        }
    }

    private static void fill(ServerProcess server, int messages, int size) throws IOException {
        try (MqPeer producer = MqPeer.loggedIn(server, "bench")) {
            producer.expect(
                    "ACK", "CREATEQUEUE", "backlog TYPE=WORK DEPTH=" + messages + " BYTES=" + (long) messages * size);
            producer.expect("QUEUEINFO", "JOINQUEUE", "backlog DEAF");
            for (int sent = 0, stored = 0; stored < messages; stored++) {
                while (sent < messages && sent - stored < IN_FLIGHT) {
                    producer.send("SENDTOQUEUE", 1, "backlog " + MqPeer.encode(body(sent++, size)));
                }
                require("ACK STORED 1", producer.read().toString());
            }
        }
    }

    private static void drain(ServerProcess server, int messages, int size) throws IOException {
        try (MqPeer consumer = MqPeer.loggedIn(server, "bench")) {
            consumer.expect("QUEUEINFO", "JOINQUEUE", "backlog");
            consumer.send("GETFROMQUEUE", 0, "backlog " + IN_FLIGHT);
            for (int number = 0; number < messages; number++) {
                if (number % IN_FLIGHT == 0) {
                    consumer.send("GETFROMQUEUE", 0, "backlog " + IN_FLIGHT);
                }
                MqPeer.Reply message = consumer.read();
                require(body(number, size), message.payload());
                consumer.acknowledge(message);
            }
            require("MESSAGES=0", consumer.ask("FINDQUEUE", "backlog").replaceFirst(".* ", ""));
        }
    }

    private static String body(int number, int size) {
        String digits = String.valueOf(number);
        return digits + ".".repeat(size - digits.length());
    }

    static void require(String expected, String actual) {
        if (!expected.equals(actual)) {
            throw new IllegalStateException("Expected " + expected + ", but got " + actual);
        }
    }
}
