package org.simsa.cluster.grid;

import com.hazelcast.cluster.Cluster;
import com.hazelcast.config.Config;
import com.hazelcast.config.TcpIpConfig;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.core.LifecycleEvent.LifecycleState;
import com.hazelcast.core.LifecycleService;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.simsa.spi.guard.Daemons;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps this node a member. Hazelcast ends a member for good when it runs out of memory, or fails to join the other
 * side after a partition, and a new one then takes its place.
 */
final class ClusterMembership implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.cluster");
    private static final long RETRY_NANOS = TimeUnit.SECONDS.toNanos(5);

    /** An instance that has ended throws when asked for its parts, so they are kept. */
    private record Current(
            HazelcastInstance instance,
            LifecycleService lifecycle,
            Cluster cluster,
            TcpIpConfig search,
            AtomicBoolean replaced) {}

    private final List<Consumer<HazelcastInstance>> preparations = new CopyOnWriteArrayList<>();
    private final Executor threads =
            Executors.newCachedThreadPool(Daemons.named("cluster-callback", ClusterMembership.class));
    private final Supplier<Config> config;
    private volatile Current current;
    private volatile boolean merging;
    private volatile boolean closed;

    /** Returns once it has joined the cluster, or founded it. */
    ClusterMembership(Supplier<Config> config) {
        this.config = config;
        // While a node is frozen, the writing thread can be kept busy by its task queue and never reach its selector.
        // Heartbeats that waited there would split the healthy nodes too. This is read only as a system property.
        System.setProperty("hazelcast.io.selectionKeyWakeupEnabled", "false");
        current = join();
        watch(current);
    }

    private Current join() {
        Config fresh = config.get();
        TcpIpConfig search = fresh.getNetworkConfig().getJoin().getTcpIpConfig();
        HazelcastInstance instance = Hazelcast.newHazelcastInstance(fresh);
        try {
            preparations.forEach(preparation -> preparation.accept(instance));
            return new Current(
                    instance, instance.getLifecycleService(), instance.getCluster(), search, new AtomicBoolean());
        } catch (RuntimeException failure) {
            instance.shutdown();
            throw failure;
        }
    }

    private void watch(Current member) {
        member.lifecycle().addLifecycleListener(event -> merging = event.getState() == LifecycleState.MERGING);
    }

    /** Empty while this node is between clusters. It does not block, and it is what notices that a member has ended. */
    Optional<Cluster> cluster() {
        Current member = current;
        if (member.lifecycle().isRunning() && !member.replaced().get()) {
            return merging ? Optional.empty() : Optional.of(member.cluster());
        }
        if (!closed && !member.replaced().getAndSet(true)) {
            LOG.warn("Hazelcast has stopped, so this node joins the cluster anew");
            threads.execute(() -> replace(member, () -> true));
        }
        return Optional.empty();
    }

    /** Ends this member now, and makes the next one once the condition holds. The condition may block. */
    void leaveUntil(BooleanSupplier condition) {
        Current member = current;
        if (!member.replaced().getAndSet(true)) {
            threads.execute(() -> replace(member, condition));
        }
    }

    /** Every few seconds Hazelcast looks at these addresses for another cluster, and may give this one up to join it. */
    void searchAt(List<String> addresses) {
        TcpIpConfig search = current.search();
        if (!search.getMembers().equals(addresses)) {
            search.setMembers(addresses);
        }
    }

    Executor threads() {
        return threads;
    }

    private void replace(Current ended, BooleanSupplier condition) {
        // This returns once the old member has let go of the port.
        ended.lifecycle().terminate();
        while (!closed && !condition.getAsBoolean()) {
            LockSupport.parkNanos(RETRY_NANOS / 10);
        }
        while (!closed && current == ended) {
            try {
                Current next = join();
                merging = false;
                watch(next);
                current = next;
            } catch (RuntimeException | OutOfMemoryError failure) {
                LOG.warn("This node cannot join the cluster, and will try again: {}", failure.toString());
                LockSupport.parkNanos(RETRY_NANOS);
            }
        }
        if (closed) {
            close();
        }
    }

    HazelcastInstance instance() {
        return current.instance();
    }

    /** Does this now, and again to each later member before it is used. */
    void prepare(Consumer<HazelcastInstance> preparation) {
        preparations.add(preparation);
        preparation.accept(instance());
    }

    @Override
    public void close() {
        closed = true;
        current.lifecycle().shutdown();
    }
}
