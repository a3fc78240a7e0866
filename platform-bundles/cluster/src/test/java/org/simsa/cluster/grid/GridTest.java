package org.simsa.cluster.grid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.hazelcast.cluster.Address;
import com.hazelcast.cluster.impl.MemberImpl;
import com.hazelcast.config.Config;
import com.hazelcast.config.SerializationConfig;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstanceNotActiveException;
import com.hazelcast.core.MemberLeftException;
import com.hazelcast.internal.partition.PartitionStateVersionMismatchException;
import com.hazelcast.internal.serialization.SerializationService;
import com.hazelcast.internal.serialization.impl.DefaultSerializationServiceBuilder;
import com.hazelcast.spi.exception.RetryableHazelcastException;
import com.hazelcast.version.MemberVersion;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.simsa.settings.catalogue.ClusterSettings;
import org.simsa.spi.settings.Settings;

/** One real member, alone on loopback. */
class GridTest {
    private static final Duration PATIENCE = Duration.ofSeconds(60);

    private static Settings settings;
    private static Grid grid;

    public record Stranger(int number) {}

    @BeforeAll
    static void start() throws IOException {
        int port = freePort();
        settings = new Settings(Map.of("cluster.members", "127.0.0.1:" + port, "cluster.port", "" + port));
        grid = new Grid(settings);
        grid.onNodeMessage(nodeMessage -> true);
    }

    private static int freePort() throws IOException {
        try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return probe.getLocalPort();
        }
    }

    @AfterAll
    static void stop() {
        grid.close();
    }

    private static UUID self() {
        return grid.view().orElseThrow().self();
    }

    private static Thread threadThatAcknowledges() {
        CompletableFuture<Optional<Thread>> answer = new CompletableFuture<>();
        grid.send(
                self(),
                new byte[1],
                taken -> answer.complete(Optional.of(Thread.currentThread()).filter(t -> taken)));
        return answer.orTimeout(PATIENCE.toSeconds(), TimeUnit.SECONDS).join().orElseThrow();
    }

    @Test
    void anAcknowledgementStartsNoThreadOfItsOwn() {
        Set<Thread> threads = new HashSet<>();
        for (int i = 0; i < 500; i++) {
            threads.add(threadThatAcknowledges());
        }
        assertThat(threads).hasSizeLessThan(250);
    }

    @Test
    void aProbeLearnsTheClustersSizeWithoutJoining() {
        List<String> members = settings.get(ClusterSettings.MEMBERS);
        assertThat(MemberProbe.sizes("127.0.0.1", List.of(members.get(0), members.get(0)), Runnable::run))
                .containsExactly(1);
    }

    @Test
    void aNodeWithThePartitionCountOfTheFirstReleaseIsRefused() throws IOException {
        Map<String, String> values = Map.of(
                "cluster.members", settings.get(ClusterSettings.MEMBERS).get(0), "cluster.port", "" + freePort());
        Config older =
                GridConfig.of(new Settings(values), batch -> true).setProperty("hazelcast.partition.count", "13");
        assertThatThrownBy(() -> Hazelcast.newHazelcastInstance(older)).isInstanceOf(IllegalStateException.class);
        assertThat(grid.view().orElseThrow().nodes()).hasSize(1);
    }

    @Test
    void aMemberThatHazelcastEndsIsReplaced() {
        UUID before = self();
        SharedMap map = grid.map("things");
        List<String> heard = new CopyOnWriteArrayList<>();
        map.onChange(heard::add);
        Hazelcast.getAllHazelcastInstances()
                .forEach(member -> member.getLifecycleService().terminate());
        await().atMost(PATIENCE).until(() -> grid.view().isPresent());
        assertThat(self()).isNotEqualTo(before);
        assertThat(threadThatAcknowledges()).isNotNull();
        map.update("key", old -> new byte[] {1});
        await().atMost(PATIENCE).until(() -> heard.contains("key"));
    }

    @Test
    void hazelcastsOwnErrorsAreDeserializedAndNothingElse() throws IOException {
        SerializationService ours =
                serialization(GridConfig.of(settings, nodeMessage -> true).getSerializationConfig());
        MemberImpl member = new MemberImpl(new Address("127.0.0.1", 1), MemberVersion.of(5, 0, 0), false);
        for (Exception error : List.of(
                new RetryableHazelcastException("later"),
                new HazelcastInstanceNotActiveException(),
                new RejectedExecutionException(),
                new PartitionStateVersionMismatchException(1, 2),
                new MemberLeftException(member))) {
            assertThat(ours.<Object>toObject(ours.toData(error))).hasSameClassAs(error);
        }
        assertThatThrownBy(() -> ours.toObject(ours.toData(new BitSet()))).hasMessageContaining("not allowed");
        // A class that is not Serializable would go by reflection, under a filter of its own.
        assertThatThrownBy(() -> ours.toData(new Stranger(1))).hasStackTraceContaining("ReflectiveCompact");
    }

    private static SerializationService serialization(SerializationConfig config) {
        return new DefaultSerializationServiceBuilder().setConfig(config).build();
    }
}
