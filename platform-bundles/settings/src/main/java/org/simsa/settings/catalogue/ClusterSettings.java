package org.simsa.settings.catalogue;

import java.time.Duration;
import java.util.List;
import org.simsa.spi.settings.NetworkSettings;
import org.simsa.spi.settings.Setting;
import org.simsa.spi.settings.Settings;
import org.simsa.spi.settings.Values;

/** How this server joins others. */
public final class ClusterSettings {
    private static final int USUAL_PORT = 12348;

    public static final Setting<List<String>> MEMBERS = Setting.of(
                    "cluster.members",
                    "",
                    Values.listOf(ClusterSettings::member),
                    "The HOST:PORT of all the cluster's nodes, with commas between them. Setting it turns the cluster on.")
            .needingRestart();
    public static final Setting<String> NAME = Setting.of(
                    "cluster.name",
                    "simsa",
                    Values.text(),
                    "Only nodes with the same name join each other. It is no password.")
            .needingRestart();
    public static final Setting<String> BIND = Setting.of(
                    "cluster.bind",
                    "127.0.0.1",
                    Values.text(),
                    "This node's IP address on the cluster's private network.")
            .needingRestart();
    public static final Setting<Integer> PORT = Setting.of(
                    "cluster.port",
                    "0",
                    Values.port(),
                    "This node's port, exactly as cluster.members has it; 0 for " + USUAL_PORT + " plus port.offset.")
            .needingRestart();
    public static final Setting<Duration> FAILURE_TIME = Setting.of(
                    "cluster.failure-time",
                    "5s",
                    Values.time("3s"),
                    "A node that is silent for this long counts as lost.")
            .needingRestart();

    public static final Setting<String> SECRET = Setting.of(
                    "cluster.secret",
                    "",
                    Values.text(),
                    "The same on all nodes; it signs the files that load --all sends. Nodes that share a database need none.")
            .keptSecret();

    static final List<Setting<?>> ALL = List.of(MEMBERS, NAME, BIND, PORT, FAILURE_TIME, SECRET);

    private ClusterSettings() {}

    public static int port(Settings settings) {
        int port = settings.get(PORT);
        return port != 0 ? port : USUAL_PORT + settings.get(NetworkSettings.PORT_OFFSET);
    }

    private static String member(String text) {
        if (!text.matches("(\\[[^]]+]|[\\w.-]+):\\d{1,5}")) {
            throw new IllegalArgumentException("a list of HOST:PORT, such as 10.0.0.1:12348, 10.0.0.2:12348");
        }
        return text;
    }
}
