package org.simsa.bench.faults;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.simsa.bench.rig.Machine;
import org.simsa.harness.Simsa;

/** Puts a cluster through seeded schedules of faults, and checks what it promised meanwhile. */
public final class Faults {
    public static final String ARGUMENTS = "[--seed N] [--count N] [--build FOLDER]";

    /** The exit code when nothing could be checked. 1 is for a schedule that failed, and 2 for wrong arguments. */
    public static final int NO_NAMESPACE = 3;

    private Faults() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        Map<String, String> options = new HashMap<>(Map.of(
                "--seed", "1", "--count", "100", "--build", Simsa.distribution().toString()));
        for (int i = 0; i < arguments.length; i += 2) {
            if (i + 1 == arguments.length || options.replace(arguments[i], arguments[i + 1]) == null) {
                exit(2, "Usage: bench/run faults " + ARGUMENTS);
            }
        }
        String seed = requireNonNull(options.get("--seed"));
        String count = requireNonNull(options.get("--count"));
        Path build = Path.of(requireNonNull(options.get("--build"))).toAbsolutePath();
        if (!seed.matches("\\d{1,18}") || !count.matches("[1-9]\\d{0,5}")) {
            exit(2, "--seed takes a whole number, and --count one from 1 to 999999.");
        }
        if (!Files.isExecutable(build.resolve("bin/simsa"))) {
            exit(2, "--build needs a folder that holds bin/simsa, and " + build + " does not.");
        }
        if (!NetworkNamespace.isEntered()) {
            NetworkNamespace.obstacle().ifPresent(why -> exit(NO_NAMESPACE, "Nothing was checked: " + why));
            System.exit(NetworkNamespace.run(Faults.class, List.of(arguments)));
        }
        System.out.println(Machine.describe());
        System.exit(run(build, Long.parseLong(seed), Integer.parseInt(count)) ? 0 : 1);
    }

    private static void exit(int code, String message) {
        System.err.println(message);
        System.exit(code);
    }

    /** Schedules share a cluster for as long as they pass, since each leaves it whole and checked. */
    private static boolean run(Path build, long firstSeed, int count) throws IOException, InterruptedException {
        long began = System.nanoTime();
        List<Double> outages = new ArrayList<>();
        int failed = 0;
        for (int done = 0; done < count; ) {
            try (FaultyCluster cluster = new FaultyCluster(build);
                    ScheduleRun runner = new ScheduleRun(cluster)) {
                for (boolean passed = true; passed && done < count; done++) {
                    FaultSchedule schedule = FaultSchedule.of(firstSeed + done);
                    ScheduleRun.Verdict verdict = runner.run(schedule);
                    passed = verdict.violations().isEmpty();
                    outages.add(verdict.outage());
                    System.out.printf(
                            Locale.ROOT,
                            "%s seed %d: %s; longest outage %.1f s, %d writes%n",
                            passed ? "ok    " : "FAILED",
                            firstSeed + done,
                            verdict.faults(),
                            verdict.outage(),
                            verdict.writes());
                    verdict.violations().forEach(violation -> System.out.println("       " + violation));
                    if (!passed) {
                        failed++;
                        System.out.println("       The nodes' logs are in " + cluster.saveLogs());
                    }
                }
            }
        }
        Collections.sort(outages);
        System.out.printf(
                Locale.ROOT,
                "%d schedules, %d failed, in %.0f s. The majority's longest outage: median %.1f s, worst %.1f s.%n",
                count,
                failed,
                (System.nanoTime() - began) / 1e9,
                outages.get(count / 2),
                outages.get(count - 1));
        return failed == 0;
    }
}
