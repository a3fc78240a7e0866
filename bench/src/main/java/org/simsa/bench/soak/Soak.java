package org.simsa.bench.soak;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.simsa.bench.rig.HostedServices;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** Runs the soak against a server with a 256 MiB heap and 128 MiB of direct memory. */
public final class Soak {
    private static final int DEFAULT_SECONDS = 120;
    private static final Pattern DISCONNECTS =
            Pattern.compile("simsa_disconnects_total\\{reason=\"(\\w+)\"} ([1-9].*)");

    /** What was counted, and what went wrong. */
    public record Report(Map<String, Long> counts, List<String> failures) {}

    private Soak() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        Report report = run(
                Duration.ofSeconds(arguments.length > 0 ? Integer.parseInt(arguments[0]) : DEFAULT_SECONDS), 10_000);
        report.counts().forEach((what, count) -> System.out.printf(Locale.ROOT, "%,12d %s%n", count, what));
        report.failures().forEach(failure -> System.out.println("FAILED: " + failure));
        System.out.println(
                report.failures().isEmpty()
                        ? "No steady client saw a loss, a duplicate or a reordering."
                        : "The soak failed.");
        System.exit(report.failures().isEmpty() ? 0 : 1);
    }

    public static Report run(Duration time, int idleCount) throws IOException, InterruptedException {
        SoakThreads actors = new SoakThreads();
        List<WirePeer> idle = new ArrayList<>();
        try (ServerProcess server = ServerProcess.builder()
                .javaOptions("-Xmx256m -XX:MaxDirectMemorySize=128m")
                .start()) {
            Path source = server.home().resolve("deploy/Room.java");
            HostedServices.deploy(server, "Room", HealthyPeers.roomSource(0));
            int echo = server.mid("EchoUpper");
            IntStream.range(0, idleCount)
                    .forEach(i -> idle.add(server.openClientPort().connect("idle" + i, echo)));

            HealthyPeers steady = new HealthyPeers(server, actors);
            MisbehavingPeers trouble = new MisbehavingPeers(server, actors);
            steady.talkInRoom(4);
            trouble.killWorkers(steady.talkToAlien());
            trouble.flap(500);
            trouble.neverRead(100);
            trouble.sendEndlessFrames(200);
            AtomicInteger version = new AtomicInteger();
            actors.repeat("swaps", () -> {
                Files.writeString(source, HealthyPeers.roomSource(version.incrementAndGet()));
                Thread.sleep(1000);
            });
            Thread.sleep(time.toMillis());

            List<String> failures = new ArrayList<>(actors.stop());
            Stream<String> answers =
                    idle.stream().map(peer -> peer.sendMessage("a").readMessage());
            actors.count(
                    "idle clients that still answer",
                    answers.filter("A"::equals).count());
            List<String> listed =
                    server.openClientPort().send("<WHOIS>0</WHOIS>").readToEnd();
            actors.count("clients listed by WHOIS 0", listed.size() - 1);
            actors.count("hot swaps", logged(server, "now runs its new version").count());
            for (MatchResult line :
                    DISCONNECTS.matcher(server.metrics()).results().toList()) {
                actors.count("disconnects: " + line.group(1), (long) Double.parseDouble(line.group(2)));
            }
            logged(server, "ERROR|OutOfMemoryError").limit(5).forEach(failures::add);
            return new Report(actors.counts(), failures);
        } finally {
            idle.forEach(WirePeer::close);
        }
    }

    private static Stream<String> logged(ServerProcess server, String pattern) {
        return server.output().lines().filter(Pattern.compile(pattern).asPredicate());
    }
}
