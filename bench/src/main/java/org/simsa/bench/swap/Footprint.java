package org.simsa.bench.swap;

import java.time.Duration;
import org.simsa.harness.WirePeer;

/**
 * What the server's JVM holds after a full collection, as a module inside it reports.
 *
 * @param descriptors -1 where the system does not count them
 */
public record Footprint(int classes, int threads, int descriptors) {
    static final String PROBE = """
            import com.sun.management.UnixOperatingSystemMXBean;
            import java.lang.management.ManagementFactory;
            import java.util.concurrent.locks.LockSupport;
            import org.simsa.api.*;

            @ModuleInfo(name = "Probe")
            public class Probe implements SimsaModule {
              public void onMessage(Client from, Message message) {
                System.gc();
                System.gc();
                from.send(ManagementFactory.getClassLoadingMXBean().getLoadedClassCount()
                    + " " + ManagementFactory.getThreadMXBean().getThreadCount()
                    + " " + fewestDescriptors());
              }

              // The server opens files for a moment, as when it scans deploy/. One that has leaked is open every time.
              long fewestDescriptors() {
                var system = ManagementFactory.getOperatingSystemMXBean();
                if (!(system instanceof UnixOperatingSystemMXBean unix)) return -1;
                long fewest = Long.MAX_VALUE;
                for (int sample = 0; sample < 20; sample++) {
                  fewest = Math.min(fewest, unix.getOpenFileDescriptorCount());
                  LockSupport.parkNanos(7_000_000);
                }
                return fewest;
              }
            }
            """;

    /** Longer than the server keeps an idle worker thread. */
    private static final Duration REST = Duration.ofMillis(2500);

    static Footprint atRest(WirePeer probe) throws InterruptedException {
        // The first question loads the classes that answering needs.
        probe.sendMessage("?").readMessage();
        Thread.sleep(REST.toMillis());
        String[] counts = probe.sendMessage("?").readMessage().split(" ");
        return new Footprint(Integer.parseInt(counts[0]), Integer.parseInt(counts[1]), Integer.parseInt(counts[2]));
    }

    /** A version that stayed would keep two classes and five lambdas, so under one class a swap is no leak. */
    boolean isLevelWith(Footprint before, int swaps) {
        return classes - before.classes < swaps && threads <= before.threads && descriptors <= before.descriptors;
    }
}
