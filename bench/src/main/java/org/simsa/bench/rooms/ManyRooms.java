package org.simsa.bench.rooms;

import com.sun.management.UnixOperatingSystemMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.simsa.bench.load.GameWorkload;
import org.simsa.bench.rig.HostedServices;
import org.simsa.bench.rig.Machine;
import org.simsa.bench.rig.ResultTable;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** 10,000 rooms in a heap of 256 MB: what an empty one costs, and how long a swap of full ones pauses them. */
final class ManyRooms {
    private static final int ROOMS = 10_000;
    /** Not counted, since the compiler's memory is still being freed while they open. */
    private static final int FIRST_ROOMS = 4000;

    private static final int SWAPS = 5;

    /** A bonus that no room's own moves reach, so that a reply shows which version gave it. */
    private static final int BONUS = 100_000_000;

    /** The descriptors that a process needs for other things than players. */
    private static final int OTHER_DESCRIPTORS = 400;

    private static final String EMPTY = """
            import org.simsa.api.*;

            @ModuleInfo(name = "Empty")
            @Rooms(size = 2)
            public class Empty implements TypedModule {
              public void onStart(ModuleContext context) { context.room().stayWhenEmpty(true); }
            }""";

    private ManyRooms() {}

    static void measure() throws IOException {
        ServerProcess.Builder small = ServerProcess.builder().javaOptions("-Xmx256m");
        try (ServerProcess server = small.start()) {
            measureEmpty(server);
        }
        try (ServerProcess server = small.start()) {
            measureFull(server);
        }
    }

    private static void measureEmpty(ServerProcess server) throws IOException {
        HostedServices.deploy(server, "Empty", EMPTY);
        int mid = server.mid("Empty");
        long before = 0;
        for (int room = -FIRST_ROOMS; room < ROOMS; room++) {
            if (room == 0) {
                before = Machine.liveHeapBytes(server.pid());
            }
            try (WirePeer visitor = server.openClientPort()) {
                visitor.send("<CONNECT><NAME>v" + room + "</NAME><MID>" + mid + "</MID><ROOM>r" + room
                        + "</ROOM></CONNECT>");
                WirePeer.field(visitor.read(), "ROOM");
                visitor.send(WirePeer.QUIT).readToEnd();
            }
        }
        double each = (Machine.liveHeapBytes(server.pid()) - before) / 1024.0 / ROOMS;
        if (!server.metrics().contains("simsa_module_rooms{module=\"Empty\"} " + (FIRST_ROOMS + ROOMS))) {
            throw new IOException("The server does not have all the rooms");
        }
        System.out.println(ROOMS + " empty rooms: " + ResultTable.figure(each) + " KiB of heap each");
    }

    private static void measureFull(ServerProcess server) throws IOException {
        long descriptors =
                ((UnixOperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean()).getMaxFileDescriptorCount();
        int rooms = (int) Math.min(ROOMS, (descriptors - OTHER_DESCRIPTORS) / 2);
        if (rooms < ROOMS) {
            System.out.println("A process may open " + descriptors + " files (ulimit -n), which limits the rooms.");
        }
        SimsaRace race = SimsaRace.deployOn(server);
        try (GameWorkload players = new GameWorkload(race, 2 * rooms, 1);
                WirePeer probe = server.client("probe", "Race")) {
            players.run(Duration.ofSeconds(2));
            System.out.println(
                    rooms + " rooms of two: " + Machine.liveHeapBytes(server.pid()) / 1_000_000 + " MB of heap in use");
            for (int version = 1; version <= SWAPS; version++) {
                // Every player must still be answered.
                players.run(Duration.ZERO);
                Files.writeString(server.home().resolve("deploy/Race.java"), SimsaRace.source(version * BONUS));
                System.out.println("Swap " + version + " paused for "
                        + longestWaitUntil(version, probe, players) / 1_000_000 + " ms");
            }
            players.run(Duration.ZERO);
        }
    }

    private static long longestWaitUntil(int version, WirePeer probe, GameWorkload players) throws IOException {
        long longest = 0;
        long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(1);
        while (System.nanoTime() < deadline) {
            long began = System.nanoTime();
            String answer = probe.sendMessage("step 1").readMessage();
            while (!answer.contains("reply")) {
                answer = probe.readMessage();
            }
            longest = Math.max(longest, System.nanoTime() - began);
            if (Integer.parseInt(answer.replaceAll("\\D", "")) / BONUS == version) {
                return longest;
            }
            players.listen();
            LockSupport.parkNanos(1_000_000);
        }
        throw new IOException("Version " + version + " did not serve within a minute");
    }
}
