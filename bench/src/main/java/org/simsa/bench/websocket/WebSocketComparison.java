package org.simsa.bench.websocket;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.simsa.bench.load.FanOutWorkload;
import org.simsa.bench.load.RelayWorkload;
import org.simsa.bench.load.Workload;
import org.simsa.bench.rig.Contest;
import org.simsa.bench.rig.Machine;
import org.simsa.bench.rig.NodePackages;
import org.simsa.harness.Folders;
import org.simsa.harness.TestCertificate;

/** One-file modules over WebSocket, beside the same on Bun and uWebSockets.js, with and without TLS. */
public record WebSocketComparison(
        Contest contest, List<String> settings, @Nullable NodePackages peers) {

    private record Question(String name, String title, Workload.Maker maker) {}

    private static final int PAYLOAD = 64;
    private static final String BUN = "@oven/bun-linux-x64";
    private static final List<Question> QUESTIONS = List.of(
            new Question("echo", "Echo, 50 clients with 64 in flight", on -> new RelayWorkload(on, 50, 64, PAYLOAD)),
            new Question(
                    "single", "Echo, 1,000 clients with one in flight", on -> new RelayWorkload(on, 1000, 1, PAYLOAD)),
            new Question("crowd", "Broadcast to 1,000, one at a time", on -> new FanOutWorkload(on, 1000, 1, PAYLOAD)),
            new Question("stream", "Broadcast to 100, 512 ahead", on -> new FanOutWorkload(on, 100, 512, PAYLOAD)));

    /** Takes names of workloads, "plain" or "tls", "alone" to leave the peers out, and settings as KEY=VALUE. */
    public static void main(String[] arguments) throws IOException {
        List<String> words = List.of(arguments);
        List<String> known = Stream.concat(QUESTIONS.stream().map(Question::name), Stream.of("plain", "tls", "alone"))
                .toList();
        if (!words.stream().allMatch(word -> known.contains(word) || word.contains("="))) {
            throw new IllegalArgumentException("Give settings as KEY=VALUE, and any of " + String.join(", ", known));
        }
        List<Question> asked =
                QUESTIONS.stream().filter(each -> words.contains(each.name())).toList();
        System.out.println(Machine.describe());
        try (NodePackages peers = words.contains("alone")
                ? null
                : NodePackages.install(BUN + "@1.5.0", "@trufflesuite/uws-js-unofficial@20.30.0-unofficial.0")
                        .orElse(null)) {
            Machine.pinGenerator(Machine.GENERATOR_CORE);
            Contest contest = new Contest(List.of("SIMSA", "Bun", "uWebSockets.js"));
            List<String> settings =
                    words.stream().filter(word -> word.contains("=")).toList();
            WebSocketComparison comparison = new WebSocketComparison(contest, settings, peers);
            for (String form : List.of("plain", "tls")) {
                if (words.contains(form) || !(words.contains("plain") || words.contains("tls"))) {
                    for (Question question : asked.isEmpty() ? QUESTIONS : asked) {
                        comparison.measure(question, form.equals("tls"));
                    }
                }
            }
            System.out.println(contest);
        }
    }

    private void measure(Question question, boolean secure) throws IOException {
        Path home = Files.createTempDirectory("simsa-websocket-");
        Map<String, WebSocketServer> servers = new LinkedHashMap<>();
        try {
            TestCertificate tls = secure ? TestCertificate.make(home.resolve("store.p12"), "EC") : null;
            if (tls != null) {
                tls.install(home);
            }
            if (peers != null) {
                servers.put(
                        "Bun", WebSocketServer.peer(peers.file(BUN + "/bin/bun"), peers.script("bun.mjs"), home, tls));
                servers.put("uWebSockets.js", WebSocketServer.peer("node", peers.script("uws.mjs"), home, tls));
            }
            servers.put("SIMSA", WebSocketServer.simsa(home, tls, settings));
            List<Contest.Contender> contenders = new ArrayList<>();
            for (String name : servers.keySet()) {
                WebSocketServer server = requireNonNull(servers.get(name));
                contenders.add(new Contest.Contender(
                        name, server.pid(), question.maker().on(server)));
            }
            contest.hold(question.title() + (secure ? ", TLS" : ""), contenders);
        } finally {
            servers.values().forEach(WebSocketServer::close);
            Folders.delete(home);
        }
    }
}
