package org.simsa.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.simsa.harness.ServerProcess;

/** Many peers of a server that has a heap of 128 MiB. Closing it checks that they did the server no harm. */
public final class Crowd implements AutoCloseable {

    /** What the peer with this number does. */
    public interface Part<T> {
        T play(int number) throws Exception;
    }

    private final Queue<AutoCloseable> peers = new ConcurrentLinkedQueue<>();
    private final ServerProcess server;

    public Crowd(ServerProcess.Builder builder) {
        // Tracking every buffer would take much of the heap, and of the time.
        server = builder.javaOptions("-Xmx128m -XX:TieredStopAtLevel=1")
                .detectLeaks(false)
                .start();
    }

    public ServerProcess server() {
        return server;
    }

    /** Has the peer closed with the crowd. */
    public <T extends AutoCloseable> T add(T peer) {
        peers.add(peer);
        return peer;
    }

    /** Runs each part on a thread of its own, and returns the results in order. */
    public static <T> List<T> atOnce(int count, Part<T> part) throws Exception {
        ExecutorService threads = Executors.newFixedThreadPool(count);
        try {
            List<Future<T>> futures = threads.invokeAll(IntStream.range(0, count)
                    .<Callable<T>>mapToObj(number -> () -> part.play(number))
                    .collect(Collectors.toList()));
            List<T> results = new ArrayList<>();
            for (Future<T> future : futures) {
                results.add(future.get());
            }
            return results;
        } finally {
            threads.shutdownNow();
        }
    }

    @Override
    public void close() throws IOException {
        try (server) {
            for (AutoCloseable peer : peers) {
                peer.close();
            }
            assertThat(server.output()).doesNotContain("OutOfMemoryError", "StackOverflow", "threw", "stuck", "\tat ");
            assertThat(server.admin("diag").outOrFail()).startsWith("Everything in deploy/ is serving.");
            assertThat(server.httpStatus("/health")).isEqualTo(200);
        } catch (Exception e) {
            throw new IOException(e);
        }
    }
}
