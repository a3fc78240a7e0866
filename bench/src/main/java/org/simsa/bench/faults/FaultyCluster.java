package org.simsa.bench.faults;

import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.simsa.harness.MqPeer;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.TestPostgres;

/** Three nodes, each with a loopback address of its own, and their PostgreSQL; and the faults that they can be given. */
final class FaultyCluster implements AutoCloseable {
    static final int SIZE = 3;

    private static final int CLUSTER_PORT = 12348;

    /** Keeps its count in memory and stores it with each change and in onStop, so a stale instance would do harm. */
    private static final String LEDGER = """
            import java.util.*;
            import org.simsa.api.*;

            @ModuleInfo(name = "Ledger")
            public class Ledger implements SimsaModule {
                final String instance = System.getProperty("faults.node") + "/" + UUID.randomUUID().toString().substring(0, 8);
                ModuleContext context;
                long count;

                public void onStart(ModuleContext started) {
                    context = started;
                    count = Long.parseLong(context.store().get("count").orElse("0"));
                }

                public void onMessage(Client from, Message message) {
                    String[] words = message.text().split(" ");
                    Store store = context.store();
                    if (words[0].equals("get")) {
                        from.send(store.get(words[1]).orElse("nothing"));
                        return;
                    }
                    long number = ++count;
                    from.send("seen " + words[1] + " " + instance);
                    context.whenDone(
                            store.put("entry/" + number, words[1]).thenCombine(store.put("count", "" + number), (a, b) -> number),
                            (stored, failure) -> from.send((failure == null ? "stored " : "failed ") + words[1] + " " + number));
                }

                public void onStop() {
                    context.store().put("count", "" + count);
                }
            }
            """;

    private final TestPostgres postgres = TestPostgres.start();
    private final List<ServerProcess> nodes = new ArrayList<>();
    private final List<StringBuilder> earlierLogs = new ArrayList<>();
    private final int databasePort;

    FaultyCluster(Path build) throws IOException {
        NetworkNamespace.drop(List.of());
        String url = postgres.newDatabase();
        databasePort = URI.create(url).getPort();
        String members = IntStream.range(0, SIZE)
                .mapToObj(node -> address(node) + ":" + CLUSTER_PORT)
                .collect(Collectors.joining(","));
        for (int node = 0; node < SIZE; node++) {
            NetworkNamespace.addAddress(address(node));
            earlierLogs.add(new StringBuilder());
            nodes.add(MqPeer.server()
                    .distribution(build)
                    .portOffset(1000 * (node + 1))
                    .set("cluster.members", members)
                    .set("cluster.bind", address(node))
                    .set("cluster.port", "" + CLUSTER_PORT)
                    .set("store.url", url + "?localSocketAddress=" + address(node))
                    // Without the second, every connection would come from 127.0.0.1, and no rule could tell them
                    // apart.
                    .javaOptions(
                            "-XX:TieredStopAtLevel=1 -Dhazelcast.socket.client.bind.any=false -Dfaults.node=" + node)
                    .start());
        }
        for (ServerProcess node : nodes) {
            node.awaitOutput("The cluster has " + SIZE + " nodes");
            Files.writeString(node.home().resolve("deploy/Ledger.java"), LEDGER);
            node.awaitOutput("Deployed Ledger.java");
        }
        MqPeer.addAccount(nodes.get(0), QueueClient.USER);
    }

    private static String address(int node) {
        return "127.0.0." + (11 + node);
    }

    ServerProcess node(int number) {
        return nodes.get(number);
    }

    void begin(FaultSchedule.Kind kind, int victim, int other) throws IOException {
        String peers = "{ " + address((victim + 1) % SIZE) + ", " + address((victim + 2) % SIZE) + " }";
        String own = address(victim);
        switch (kind) {
            case NONE -> {}
            case CUT -> NetworkNamespace.drop(List.of(flow(own, peers), flow(peers, own)));
            case CUT_WITH_DATABASE ->
                NetworkNamespace.drop(List.of(
                        flow(own, peers),
                        flow(peers, own),
                        "ip saddr " + own + " tcp dport " + databasePort,
                        "ip daddr " + own + " tcp sport " + databasePort));
            case PARTIAL_CUT -> NetworkNamespace.drop(List.of(flow(own, address(other)), flow(address(other), own)));
            case ONE_WAY_CUT -> NetworkNamespace.drop(List.of(flow(own, address(other))));
            case PAUSE -> signal(victim, "STOP");
            case KILL -> node(victim).kill();
        }
    }

    private static String flow(String from, String to) {
        return "ip saddr " + from + " ip daddr " + to;
    }

    void end(FaultSchedule.Kind kind, int victim) throws IOException {
        switch (kind) {
            case PAUSE -> signal(victim, "CONT");
            case KILL -> {
                earlierLogs.get(victim).append(node(victim).output());
                node(victim).restart();
            }
            default -> NetworkNamespace.drop(List.of());
        }
    }

    void resetConnections(int node) throws IOException {
        NetworkNamespace.reset(address(node), CLUSTER_PORT);
    }

    private void signal(int node, String signal) {
        Simsa.runProgram("sh", "-c", "kill -" + signal + " " + node(node).pid()).outOrFail();
    }

    /** A fault may well make the drain fail. Ending it lets the node's clients connect again. */
    void drain(int node) {
        node(node).admin("drain");
        node(node).admin("drain", "off");
    }

    boolean isUnready(int node) {
        return node(node).httpStatus("/ready") == HttpURLConnection.HTTP_UNAVAILABLE;
    }

    /** Whether {@code nodes} and {@code diag} on one node both say that the other has gone. */
    boolean misses(int node, int gone) {
        return Stream.of("nodes", "diag")
                .allMatch(command -> node(node).admin(command).out().contains("cut off: " + address(gone)));
    }

    void restartDatabase() {
        postgres.crash();
        postgres.resume();
    }

    Path saveLogs() throws IOException {
        Path folder = Files.createTempDirectory("simsa-faults");
        for (int node = 0; node < SIZE; node++) {
            Files.writeString(
                    folder.resolve("node" + node + ".log"),
                    earlierLogs.get(node) + node(node).output());
        }
        return folder;
    }

    @Override
    public void close() {
        nodes.forEach(ServerProcess::kill);
        nodes.forEach(ServerProcess::close);
        postgres.close();
    }
}
