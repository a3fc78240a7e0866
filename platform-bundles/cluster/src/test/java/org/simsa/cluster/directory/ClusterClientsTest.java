package org.simsa.cluster.directory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.hazelcast.cluster.Cluster;
import com.hazelcast.cluster.ClusterState;
import com.hazelcast.core.Hazelcast;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.simsa.api.Scheduled;
import org.simsa.cluster.grid.Grid;
import org.simsa.spi.routing.RouterThread;
import org.simsa.spi.settings.Settings;

/** One real member, alone on loopback. */
class ClusterClientsTest {
    private static final Duration PATIENCE = Duration.ofSeconds(60);

    private final ScheduledExecutorService router = Executors.newSingleThreadScheduledExecutor();
    private final AtomicBoolean failsAfterWriting = new AtomicBoolean();
    private final AtomicInteger retries = new AtomicInteger();
    private Grid grid;
    private ClusterClients clients;

    private final RouterThread thread = new RouterThread() {
        @Override
        public void execute(Runnable task) {
            if (failsAfterWriting.getAndSet(false)) {
                throw new OutOfMemoryError("pretended");
            }
            router.execute(task);
        }

        @Override
        public Scheduled schedule(Duration delay, Runnable task) {
            retries.incrementAndGet();
            Future<?> planned = router.schedule(task, delay.toNanos(), TimeUnit.NANOSECONDS);
            return () -> planned.cancel(false);
        }

        @Override
        public long nanoTime() {
            return System.nanoTime();
        }

        @Override
        public boolean isCurrent() {
            return true;
        }
    };

    @BeforeEach
    void start() throws IOException {
        int port;
        try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = probe.getLocalPort();
        }
        grid = new Grid(new Settings(Map.of("cluster.members", "127.0.0.1:" + port, "cluster.port", "" + port)));
        clients = new ClusterClients(grid, thread, grid.view().orElseThrow()::self);
    }

    @AfterEach
    void stop() {
        clients.close();
        grid.close();
        router.shutdownNow();
    }

    private Optional<ClusterClients.Holder> addAnn() {
        return CompletableFuture.supplyAsync(() -> clients.add("ann", OptionalInt.empty(), 1), router)
                .thenCompose(claim -> claim)
                .join();
    }

    @Test
    void aClaimThatFailsAfterItWasWrittenFreesTheName() {
        failsAfterWriting.set(true);
        assertThatThrownBy(this::addAnn).hasRootCauseMessage("pretended");
        assertThat(addAnn()).isPresent();
    }

    /** Slow, since the shared map itself tries for 15 s. */
    @Test
    @Tag("external")
    void aNameThatCouldNotBeFreedIsFreedOnceTheMapWorksAgain() {
        int id = addAnn().orElseThrow().id();
        Cluster cluster = Hazelcast.getAllHazelcastInstances().iterator().next().getCluster();
        cluster.changeClusterState(ClusterState.PASSIVE);
        router.execute(() -> clients.remove(id));
        await().atMost(PATIENCE).until(() -> retries.get() > 0);
        cluster.changeClusterState(ClusterState.ACTIVE);
        await().atMost(PATIENCE).until(() -> addAnn().isPresent());
    }
}
