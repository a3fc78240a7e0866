package org.simsa.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.concurrent.TimeUnit;

/** Gets Netty in another process to report the buffers that were never released. */
final class LeakReports {
    /** Every buffer is tracked, but only where it was made: recording each use as well is what makes tracking slow. */
    static final String JAVA_OPTIONS =
            "-Dio.netty.leakDetection.level=paranoid -Dio.netty.leakDetection.targetRecords=0";

    private static final int PATIENCE_SECONDS = 10;
    private static final int LONGEST_REPORT = 4000;

    private LeakReports() {}

    /** A leak is noticed when its buffer has been collected and another is allocated, so this causes both. */
    static void provoke(long pid, int clientPort) {
        try {
            Process collection = new ProcessBuilder(Simsa.jdkTool("jcmd"), String.valueOf(pid), "GC.run")
                    .redirectErrorStream(true)
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                    .start();
            if (!collection.waitFor(PATIENCE_SECONDS, TimeUnit.SECONDS)) {
                collection.destroyForcibly();
            }
            try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), clientPort)) {
                socket.setSoTimeout(PATIENCE_SECONDS * 1000);
                socket.getOutputStream().write(WirePeer.QUIT.getBytes(UTF_8));
                socket.getInputStream().read();
            }
        } catch (IOException unreachable) {
            // Some tests leave a server that serves nobody. What it has reported so far still counts.
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    static void requireNone(String output) {
        int at = output.indexOf("LEAK: ");
        if (at >= 0) {
            throw new AssertionError("The server leaked a buffer:\n"
                    + output.substring(at, Math.min(output.length(), at + LONGEST_REPORT)));
        }
    }
}
