package org.simsa.cluster.grid;

import com.hazelcast.config.ClassFilter;
import com.hazelcast.config.Config;
import com.hazelcast.config.EvictionPolicy;
import com.hazelcast.config.JavaSerializationFilterConfig;
import com.hazelcast.config.JoinConfig;
import com.hazelcast.config.MapConfig;
import com.hazelcast.config.MaxSizePolicy;
import com.hazelcast.spi.merge.DiscardMergePolicy;
import java.util.Map;
import java.util.function.Predicate;
import org.simsa.settings.catalogue.ClusterSettings;
import org.simsa.spi.settings.Settings;

/** Hazelcast's configuration, from the server's settings. */
final class GridConfig {
    static final String EXECUTOR = "parcels";

    /** The directory survives this many nodes failing at the same moment. */
    private static final int BACKUPS = 3;

    private static final int REMEMBERED_MIDS = 10_000;

    private static final Map<String, String> PROPERTIES = Map.ofEntries(
            Map.entry("hazelcast.phone.home.enabled", "false"),
            Map.entry("hazelcast.socket.bind.any", "false"),
            Map.entry("hazelcast.shutdownhook.enabled", "false"),
            Map.entry("hazelcast.logging.type", "slf4j"),
            Map.entry("hazelcast.health.monitoring.level", "OFF"),
            Map.entry("hazelcast.heartbeat.interval.seconds", "1"),
            Map.entry("hazelcast.wait.seconds.before.join", "0"),
            Map.entry("hazelcast.merge.first.run.delay.seconds", "3"),
            Map.entry("hazelcast.merge.next.run.delay.seconds", "3"),
            // Hazelcast would look for lost nodes whatever Grid.stopSeeking says. Majority remembers them instead.
            Map.entry("hazelcast.tcp.join.previously.joined.member.address.retention.seconds", "0"),
            // A call that is lost with a broken connection fails after twice this, and only then is made again.
            Map.entry("hazelcast.operation.call.timeout.millis", "4000"),
            Map.entry("hazelcast.graceful.shutdown.max.wait", "5"),
            // The maps are small, and fewer partitions move sooner after a node is lost.
            // Hazelcast refuses a node with another count, which keeps out release 1.0.0: it has 13, and does not vote.
            Map.entry("hazelcast.partition.count", "11"),
            // The last resort for a partial cut. The nodes usually settle one sooner; see Majority.
            Map.entry("hazelcast.partial.member.disconnection.resolution.heartbeat.count", "5"),
            // One thread keeps each socket's traffic in large writes, and a small machine has no cores for more.
            Map.entry("hazelcast.io.thread.count", "1"));

    private GridConfig() {}

    static Config of(Settings settings, Predicate<byte[]> receiver) {
        Config config = new Config().setClusterName(settings.get(ClusterSettings.NAME));
        config.setClassLoader(GridConfig.class.getClassLoader());
        PROPERTIES.forEach(config::setProperty);
        config.setProperty(
                "hazelcast.max.no.heartbeat.seconds",
                Long.toString(settings.get(ClusterSettings.FAILURE_TIME).toSeconds()));
        config.getMetricsConfig().setEnabled(false);
        config.getManagementCenterConfig()
                .setScriptingEnabled(false)
                .setConsoleEnabled(false)
                .setDataAccessEnabled(false);
        config.getExecutorConfig(EXECUTOR).setPoolSize(2).setStatisticsEnabled(false);

        config.getNetworkConfig()
                .setPort(ClusterSettings.port(settings))
                .setPortAutoIncrement(false)
                .setReuseAddress(true);
        config.getNetworkConfig().getInterfaces().setEnabled(true).addInterface(settings.get(ClusterSettings.BIND));
        answerProbes(config);
        JoinConfig join = config.getNetworkConfig().getJoin();
        join.getMulticastConfig().setEnabled(false);
        join.getAutoDetectionConfig().setEnabled(false);
        join.getTcpIpConfig()
                .setEnabled(true)
                .setConnectionTimeoutSeconds(2)
                .setMembers(settings.get(ClusterSettings.MEMBERS));

        config.addMapConfig(map("default"));
        MapConfig mids = map(Grid.FORMER_MIDS);
        mids.getEvictionConfig()
                .setEvictionPolicy(EvictionPolicy.LRU)
                .setMaxSizePolicy(MaxSizePolicy.PER_NODE)
                .setSize(REMEMBERED_MIDS);
        config.addMapConfig(mids);

        config.getSerializationConfig()
                .addDataSerializableFactory(NodeMessage.FACTORY_ID, type -> new NodeMessage(receiver, new byte[0]))
                .setJavaSerializationFilterConfig(onlyExceptions())
                .getCompactSerializationConfig()
                .setZeroConfigFilter(nothing());
        return config;
    }

    /** For {@link MemberProbe}. Only the health pages are on, and the Community edition has no other way to ask. */
    @SuppressWarnings("removal")
    private static void answerProbes(Config config) {
        config.getNetworkConfig()
                .getRestApiConfig()
                .setEnabled(true)
                .disableAllGroups()
                .enableGroups(com.hazelcast.config.RestEndpointGroup.HEALTH_CHECK);
    }

    /** When a partition heals, the side that joins the other discards its entries. */
    private static MapConfig map(String name) {
        MapConfig map = new MapConfig(name).setBackupCount(BACKUPS).setStatisticsEnabled(false);
        map.getMergePolicyConfig().setPolicy(DiscardMergePolicy.class.getName());
        return map;
    }

    /** Hazelcast's second way to make objects from bytes, by reflection, has a filter of its own. */
    private static JavaSerializationFilterConfig nothing() {
        return new JavaSerializationFilterConfig().setDefaultsDisabled(true).setWhitelist(new ClassFilter());
    }

    /**
     * Hazelcast sends its own "try again" answers as serialized exceptions, and a call whose answer is refused waits
     * for its timeout. Every other class is refused.
     */
    private static JavaSerializationFilterConfig onlyExceptions() {
        JavaSerializationFilterConfig filter = new JavaSerializationFilterConfig().setDefaultsDisabled(true);
        filter.getWhitelist()
                .addPackages("com.hazelcast.spi.exception")
                .addClasses(
                        "com.hazelcast.core.HazelcastException",
                        "com.hazelcast.core.HazelcastInstanceNotActiveException",
                        "com.hazelcast.core.MemberLeftException",
                        "com.hazelcast.version.MemberVersion",
                        "com.hazelcast.internal.partition.PartitionStateVersionMismatchException",
                        "com.hazelcast.internal.cluster.impl.ClusterTopologyChangedException",
                        "java.util.concurrent.RejectedExecutionException",
                        "java.lang.IllegalArgumentException",
                        "java.lang.IllegalStateException",
                        "java.util.concurrent.ExecutionException",
                        "java.lang.RuntimeException",
                        "java.lang.Exception",
                        "java.lang.Throwable",
                        "java.lang.StackTraceElement",
                        "[Ljava.lang.StackTraceElement;",
                        "java.util.Collections$EmptyList",
                        "java.util.ArrayList");
        return filter;
    }
}
