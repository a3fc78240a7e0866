package org.simsa.bench.swap;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import org.simsa.harness.JarBuilder;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** Runs a server of its own, and overwrites a module's file again and again while clients send to it. */
public final class SwapRun {
    private static final String USAGE =
            "Usage: SwapRun [--swaps N] [--rate MESSAGES_A_SECOND] [--form jar|source] [--kept ENTRIES]";
    private static final Duration PAUSE_TARGET = Duration.ofMillis(50);
    private static final Duration LARGE_STATE_PAUSE_TARGET = Duration.ofMillis(250);
    private static final int LARGE_STATE = 10_000;
    /** After the first answer of a new version, so that the old one's removal falls within the swap's own figure. */
    private static final Duration AFTERMATH = Duration.ofMillis(50);

    /**
     * What to run.
     *
     * @param warmUps swaps before the first measurement, which load the classes that swapping needs
     * @param fromSource whether the file is a source file rather than a bundle
     */
    public record Plan(int warmUps, int swaps, int rate, boolean fromSource, int keptEntries) {}

    /**
     * A run in which every message was handled once and answered in order; any other run throws.
     *
     * @param firstPauses the pauses of the swaps that warm up
     * @param pauses for each swap, the longest that any message waited for its answer
     * @param delays for each swap, the time from writing the file to the new version's first answer
     */
    public record Result(
            long messages,
            List<Duration> firstPauses,
            List<Duration> pauses,
            List<Duration> delays,
            Footprint before,
            Footprint after) {
        public boolean isLevel() {
            return after.isLevelWith(before, pauses.size());
        }
    }

    private SwapRun() {}

    /** Exits with 1 if a target is missed. */
    public static void main(String[] arguments) throws Exception {
        Plan plan = parse(arguments).orElse(null);
        if (plan == null) {
            System.err.println(USAGE);
            System.exit(2);
            return;
        }
        Result result;
        try (ServerProcess server = ServerProcess.start()) {
            result = run(server, plan);
        }
        Duration target = plan.keptEntries() < LARGE_STATE ? PAUSE_TARGET : LARGE_STATE_PAUSE_TARGET;
        long slow = result.pauses().stream()
                .filter(pause -> pause.compareTo(target) >= 0)
                .count();
        System.out.printf(
                Locale.ROOT,
                """
                %d swaps of a %s at %d messages a second
                messages            %d, each handled once and answered in order
                pause               %s; %d of %d ms or more
                pause while warming %s
                saved to serving    %s
                classes             %d before, %d after
                threads             %d before, %d after
                descriptors         %d before, %d after
                """,
                plan.swaps(),
                plan.fromSource() ? "source file" : "jar",
                plan.rate(),
                result.messages(),
                spread(result.pauses()),
                slow,
                target.toMillis(),
                spread(result.firstPauses()),
                spread(result.delays()),
                result.before().classes(),
                result.after().classes(),
                result.before().threads(),
                result.after().threads(),
                result.before().descriptors(),
                result.after().descriptors());
        System.exit(slow == 0 && result.isLevel() ? 0 : 1);
    }

    public static Result run(ServerProcess server, Plan plan)
            throws IOException, InterruptedException, ExecutionException, TimeoutException {
        // Built beforehand, so that this JVM's compiler does not compete with the server.
        List<byte[]> versions = IntStream.rangeClosed(0, plan.warmUps() + plan.swaps())
                .mapToObj(version -> plan.fromSource()
                        ? SwappedModule.source(version, plan.keptEntries()).getBytes(UTF_8)
                        : SwappedModule.jar(version, plan.keptEntries()))
                .toList();
        Path deploy = server.home().resolve("deploy");
        Path file = Files.write(deploy.resolve(plan.fromSource() ? "Swapped.java" : "swapped.jar"), versions.get(0));
        Files.write(
                deploy.resolve("probe.jar"),
                new JarBuilder(Footprint.PROBE)
                        .bundle("bench.probe", "1.0.0")
                        .module("Probe", "Probe")
                        .header("Import-Package", "org.simsa.api, com.sun.management")
                        .bytes());
        server.awaitOutput("Deployed " + file.getFileName());
        server.awaitOutput("Deployed probe.jar");
        try (WirePeer probe = server.client("probe", "Probe")) {
            NumberedTraffic load = new NumberedTraffic(server, plan.rate());
            List<Duration> pauses = new ArrayList<>();
            List<Duration> delays = new ArrayList<>();
            List<Duration> firstPauses = new ArrayList<>();
            for (int version = 1; version <= plan.warmUps(); version++) {
                load.takeWorstWait();
                Files.write(file, versions.get(version));
                load.awaitVersion(version);
                Thread.sleep(AFTERMATH.toMillis());
                firstPauses.add(load.takeWorstWait());
            }
            Footprint before = Footprint.atRest(probe);
            // The collections that were just forced held messages up, which is no swap's doing.
            Thread.sleep(500);
            load.takeWorstWait();
            for (int version = plan.warmUps() + 1; version < versions.size(); version++) {
                long saved = System.nanoTime();
                Files.write(file, versions.get(version));
                load.awaitVersion(version);
                delays.add(Duration.ofNanos(System.nanoTime() - saved));
                Thread.sleep(AFTERMATH.toMillis());
                pauses.add(load.takeWorstWait());
            }
            Footprint after = Footprint.atRest(probe);
            return new Result(load.finish(), firstPauses, pauses, delays, before, after);
        }
    }

    private static Optional<Plan> parse(String[] arguments) {
        Map<String, String> options =
                new HashMap<>(Map.of("--swaps", "300", "--rate", "10000", "--form", "jar", "--kept", "10"));
        for (int i = 0; i < arguments.length; i += 2) {
            String allowed = arguments[i].equals("--form") ? "jar|source" : "[1-9]\\d{0,6}";
            if (i + 1 == arguments.length
                    || !arguments[i + 1].matches(allowed)
                    || options.replace(arguments[i], arguments[i + 1]) == null) {
                return Optional.empty();
            }
        }
        return Optional.of(new Plan(
                20,
                Integer.parseInt(options.get("--swaps")),
                Integer.parseInt(options.get("--rate")),
                "source".equals(options.get("--form")),
                Integer.parseInt(options.get("--kept"))));
    }

    private static String spread(List<Duration> times) {
        double[] millis = times.stream()
                .mapToDouble(time -> time.toNanos() / 1e6)
                .sorted()
                .toArray();
        return String.format(
                Locale.ROOT,
                "median %.1f ms, 99th percentile %.1f ms, longest %.1f ms",
                millis[millis.length / 2],
                millis[(int) Math.ceil(millis.length * 0.99) - 1],
                millis[millis.length - 1]);
    }
}
