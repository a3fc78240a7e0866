package org.simsa.e2e.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.awaitility.core.ConditionFactory;
import org.simsa.harness.Manual;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.TestCluster;
import org.simsa.harness.WirePeer;

/** What the cluster tests ask of their nodes. */
final class Nodes {
    private static final Duration PATIENCE = Duration.ofSeconds(60);

    /** Answers each message with how many it has had from anyone, and keeps that count in its snapshot. */
    static final String TALLY = """
            import org.simsa.api.*;

            @ModuleInfo(name = "Tally")
            public class Tally implements SimsaModule {
                ModuleContext context;
                long count;
                int joins;
                int leaves;
                public void onStart(ModuleContext started) { context = started; }
                public void onJoin(Client client) { joins++; }
                public void onLeave(Client client) { leaves++; }
                public void onMessage(Client from, Message message) {
                    switch (message.text()) {
                        case "count" -> from.send(count + " messages, " + context.clients().size() + " clients, " + joins + " joins");
                        case "leaves" -> from.send("" + leaves);
                        case "save" -> context.whenDone(context.store().put("k", "kept"), (done, failure) -> from.send(failure == null ? "saved" : "failed"));
                        case "load" -> from.send(context.store().get("k").orElse("nothing"));
                        default -> { count++; from.send(message); }
                    }
                }
                public byte[] snapshot() { return (count + " " + joins + " " + leaves).getBytes(); }
                public void restore(byte[] state) {
                    count = Long.parseLong(new String(state).split(" ")[0]);
                    joins = Integer.parseInt(new String(state).split(" ")[1]);
                    leaves = Integer.parseInt(new String(state).split(" ")[2]);
                }
            }
            """;

    private Nodes() {}

    static void deployTally(List<ServerProcess> nodes) throws IOException {
        // A node that was slow to find the others founds a cluster of its own, and joins theirs a little later.
        nodes.forEach(node -> node.awaitOutput("The cluster has " + nodes.size() + " nodes"));
        deploy("Tally", TALLY, nodes);
    }

    /** The first node runs it, and the others stand by in order. */
    static void deploy(String module, String source, List<ServerProcess> nodes) throws IOException {
        for (ServerProcess node : nodes) {
            Files.writeString(node.home().resolve("deploy/" + module + ".java"), source);
            node.awaitOutput("Deployed " + module + ".java");
        }
    }

    /** The manual's game, which has rooms for two. */
    static void deployRace(List<ServerProcess> nodes) throws IOException {
        deploy("Race", Manual.page("modules/games.md").example("java"), nodes);
    }

    /** A connection to Race that has read nothing yet. */
    static WirePeer racer(ServerProcess node, String name, String room) {
        int mid = WirePeer.midOf(node.port(ServerProcess.CLIENT_PORT), "Race");
        return node.openClientPort()
                .send("<CONNECT><NAME>" + name + "</NAME><MID>" + mid + "</MID><ROOM>" + room + "</ROOM></CONNECT>");
    }

    /** Takes a step in Race, and returns how many moves its room has seen. */
    static int step(WirePeer racer) {
        racer.sendMessage("step 1");
        return Stream.generate(racer::readMessage)
                .filter(message -> message.contains("\"reply\""))
                .map(reply -> Integer.parseInt(reply.replaceAll("\\D", "")))
                .findFirst()
                .orElseThrow();
    }

    /** The one of the nodes that runs the module, as the first of them sees it. */
    static ServerProcess running(String module, List<ServerProcess> nodes) {
        return eventually()
                .until(
                        () -> {
                            String row = nodes.get(0)
                                    .admin("modules")
                                    .outOrFail()
                                    .lines()
                                    .filter(line -> line.contains(" " + module + " "))
                                    .findFirst()
                                    .orElse("");
                            return nodes.stream()
                                    .filter(node -> row.endsWith(TestCluster.addressOf(node)))
                                    .findFirst();
                        },
                        Optional::isPresent)
                .orElseThrow();
    }

    static List<ServerProcess> except(ServerProcess left, List<ServerProcess> nodes) {
        return nodes.stream().filter(node -> node != left).toList();
    }

    static void signal(ServerProcess node, String signal) {
        Simsa.run(new ProcessBuilder("sh", "-c", "kill -" + signal + " " + node.pid()), "")
                .outOrFail();
    }

    /** Repeats the message until it is answered, since what is on its way to a lost node is lost with it. */
    static String insist(WirePeer client, String message) {
        return eventually()
                .until(() -> client.sendMessage(message).poll(Duration.ofSeconds(3)), Optional::isPresent)
                .orElseThrow();
    }

    /** As {@link #insist}, and passes over late answers to what was repeated before. */
    static void insistOnEcho(WirePeer client, String message) {
        for (String answer = insist(client, message); !answer.contains(message); ) {
            answer = client.read();
        }
    }

    /** Connects once this node has heard that the name is free and the module is there. */
    static WirePeer joinWhenPossible(ServerProcess node, String name, String module) {
        return eventually().ignoreExceptions().until(() -> node.client(name, module), Objects::nonNull);
    }

    static ConditionFactory eventually() {
        return await().atMost(PATIENCE).pollDelay(Duration.ZERO).pollInterval(Duration.ofMillis(100));
    }

    static long bytesSent(ServerProcess node) throws IOException {
        try (InputStream metrics = URI.create("http://127.0.0.1:" + node.port(ServerProcess.HTTP_PORT) + "/metrics")
                .toURL()
                .openStream()) {
            return (long) Double.parseDouble(new String(metrics.readAllBytes(), UTF_8)
                    .split("\nsimsa_cluster_sent_bytes_total ")[1]
                    .lines()
                    .findFirst()
                    .orElseThrow());
        }
    }
}
