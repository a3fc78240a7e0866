package org.simsa.harness;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/** Finds a {@code --port-offset} at which all of a server's ports are free. */
public final class PortOffsets {
    private static final List<Integer> BASE_PORTS = List.of(4500, 5005, 9100, 12344, 12345, 12346, 12347, 12348, 12380);

    /** The build runs two JVMs of tests at once. Each has ports of its own, so neither takes one that the other has just found. */
    private static final boolean SECOND_JVM = "2".equals(System.getProperty("simsa.fork"));

    private static final int LOWEST = SECOND_JVM ? 14_400 : 1000;
    /** Keeps the highest port under 32768, where the ports that the system hands to outgoing connections begin. */
    private static final int LIMIT = LOWEST + 5500;

    private static final int LOWEST_OTHER_PORT = SECOND_JVM ? 3250 : 1024;
    private static final int OTHER_PORTS = 2200;

    private PortOffsets() {}

    public static int free() {
        for (int attempt = 0; attempt < 1000; attempt++) {
            int offset = ThreadLocalRandom.current().nextInt(LOWEST, LIMIT);
            if (BASE_PORTS.stream().allMatch(port -> isFree(port + offset))) {
                return offset;
            }
        }
        throw new IllegalStateException("No port offset is free.");
    }

    /**
     * A port for some other server. It is below every port of an offset, and below those that the system hands to outgoing connections, so it stays free while that server restarts.
     */
    public static int freePort() {
        return ThreadLocalRandom.current()
                .ints(1000, LOWEST_OTHER_PORT, LOWEST_OTHER_PORT + OTHER_PORTS)
                .filter(PortOffsets::isFree)
                .findFirst()
                .orElseThrow(() -> new IllegalStateException("No port is free."));
    }

    /** Whether two servers with these offsets have no port in common. */
    static boolean areApart(int one, int other) {
        return BASE_PORTS.stream().noneMatch(port -> BASE_PORTS.contains(port + one - other));
    }

    /** Whether a server could listen on this loopback port now. */
    public static boolean isFree(int port) {
        try (ServerSocket probe = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
            return probe.isBound();
        } catch (IOException e) {
            return false;
        }
    }
}
