package org.simsa.bench.symple;

import java.io.IOException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.simsa.bench.load.Workload;

/** One peer sends numbered messages to a room, staying a fixed number ahead of the slowest member. */
final class SympleRoomWorkload implements Workload {
    static final int MEMBERS = 100;

    private static final int AHEAD = 256;
    private static final long SILENCE_MILLIS = 30_000;
    private static final long FIRST_NUMBER = 1_000_000_000L;
    private static final int DIGITS = 10;
    private static final String START = "42[\"message\",{\"type\":\"message\",";
    private static final String END = "x".repeat(54) + "\"}]";
    private static final byte[] START_BYTES = START.getBytes(StandardCharsets.US_ASCII);
    private static final byte[] END_BYTES = END.getBytes(StandardCharsets.US_ASCII);

    private final Selector selector = Selector.open();
    private final List<SocketIoConnection> members = new ArrayList<>();
    private final SocketIoConnection sender;
    private long sent;

    SympleRoomWorkload(int port) throws IOException {
        for (int i = 0; i < MEMBERS; i++) {
            members.add(connect(port, "member" + i));
        }
        sender = connect(port, "sender");
    }

    private SocketIoConnection connect(int port, String user) throws IOException {
        SocketIoConnection link = new SocketIoConnection(port, user, "room");
        link.channel.register(selector, SelectionKey.OP_READ, link);
        return link;
    }

    @Override
    public long run(Duration time) throws IOException {
        long first = sent;
        for (long end = System.nanoTime() + time.toNanos(); System.nanoTime() < end; turn()) {
            for (long limit = slowest() + AHEAD; sent < limit; sent++) {
                // A from as long as the one SIMSA writes, so that both servers send the same number of bytes.
                sender.add(START + "\"from\":\"sender|00000000000000000000\",\"to\":\"room\",\"data\":\""
                        + (FIRST_NUMBER + sent) + END);
            }
            sender.flush();
        }
        while (slowest() < sent) {
            turn();
        }
        return (sent - first) * MEMBERS;
    }

    private long slowest() {
        return members.stream().mapToLong(member -> member.received).min().orElseThrow();
    }

    private void turn() throws IOException {
        if (selector.select(SILENCE_MILLIS) == 0) {
            throw new IllegalStateException("Messages are missing: nothing came for " + SILENCE_MILLIS + " ms");
        }
        for (SelectionKey key : selector.selectedKeys()) {
            ((SocketIoConnection) key.attachment()).read(SympleRoomWorkload::check);
        }
        selector.selectedKeys().clear();
    }

    /** Fails the run on a message that is lost, doubled, damaged or out of order. */
    private static void check(SocketIoConnection link, byte[] bytes, int from, int to) {
        int tail = to - END_BYTES.length;
        if (tail - DIGITS > from + START_BYTES.length
                && Arrays.equals(bytes, from, from + START_BYTES.length, START_BYTES, 0, START_BYTES.length)
                && Arrays.equals(bytes, tail, to, END_BYTES, 0, END_BYTES.length)) {
            long number = 0;
            for (int i = tail - DIGITS; i < tail; i++) {
                number = 10 * number + bytes[i] - '0';
            }
            if (number == FIRST_NUMBER + link.received) {
                link.received++;
                return;
            }
        }
        String frame = new String(bytes, from, to - from, StandardCharsets.UTF_8);
        if (!frame.contains("\"presence\"")) {
            throw new IllegalStateException("Message " + link.received + " was expected, but this came: " + frame);
        }
    }

    @Override
    public void close() throws IOException {
        selector.close();
        sender.close();
        for (SocketIoConnection member : members) {
            member.close();
        }
    }
}
