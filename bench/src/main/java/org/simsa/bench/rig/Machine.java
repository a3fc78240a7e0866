package org.simsa.bench.rig;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.simsa.harness.CommandResult;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.Simsa;
import org.simsa.harness.Unchecked;

/** Pins processes to cores and reads what they use. Needs Linux. */
public final class Machine {
    public static final String SERVER_CORE = "0";
    public static final String GENERATOR_CORE = "1";
    public static final String BOTH_CORES = "0,1";

    private Machine() {}

    /** Makes the process start on these cores. */
    static ProcessBuilder on(String cores, ProcessBuilder process) {
        process.command().addAll(0, List.of("taskset", "-c", cores));
        return process;
    }

    public static ServerProcess.Builder simsaOn(String cores) {
        return ServerProcess.builder().adjust(process -> on(cores, process));
    }

    /** Moves all of this process's threads. */
    public static void pinGenerator(String cores) {
        String pid = Long.toString(ProcessHandle.current().pid());
        // A thread that ends meanwhile fails the attempt.
        for (int attempt = 0; attempt < 5; attempt++) {
            if (Simsa.runProgram("taskset", "-a", "-cp", cores, pid).exitCode() == 0) {
                return;
            }
        }
        throw new IllegalStateException("taskset cannot put process " + pid + " on cores " + cores);
    }

    /** Looks in PATH and in /usr/sbin, where Debian puts some servers. */
    public static Optional<String> find(String program) {
        return Stream.of((System.getenv("PATH") + ":/usr/sbin").split(":"))
                .map(folder -> Path.of(folder, program))
                .filter(Files::isExecutable)
                .map(Path::toString)
                .findFirst();
    }

    /** User and system time of all its threads. */
    public static long cpuNanos(long pid) {
        return ProcessHandle.of(pid)
                .flatMap(process -> process.info().totalCpuDuration())
                .orElseThrow()
                .toNanos();
    }

    /** As {@link #cpuNanos}, by the threads' names without their numbers. */
    public static Map<String, Long> cpuNanosByThread(long pid) throws IOException {
        Map<String, Long> nanos = new TreeMap<>();
        try (Stream<Path> threads = Files.list(Path.of("/proc", Long.toString(pid), "task"))) {
            for (Path thread : threads.toList()) {
                String name = Files.readString(thread.resolve("comm")).strip().replaceAll("[-\\d]+$", "");
                String used = Files.readString(thread.resolve("schedstat")).split(" ")[0];
                nanos.merge(name, Long.parseLong(used), Long::sum);
            }
        }
        return nanos;
    }

    public static long residentBytes(long pid) {
        return 1024 * Long.parseLong(field("/proc/" + pid + "/status", "VmRSS").split(" ")[0]);
    }

    /** The bytes that a JVM's heap holds after a full collection. */
    public static long liveHeapBytes(long pid) {
        CommandResult histogram = Simsa.runProgram(Simsa.jdkTool("jcmd"), Long.toString(pid), "GC.class_histogram");
        String[] words = histogram.out().strip().split("\\s+");
        return Long.parseLong(words[words.length - 1]);
    }

    public static String describe() {
        return field("/proc/cpuinfo", "model name") + ", "
                + Runtime.getRuntime().availableProcessors() + " cores, Linux " + System.getProperty("os.version")
                + ", Java " + System.getProperty("java.version");
    }

    private static String field(String file, String name) {
        return Unchecked.get(() -> Files.readAllLines(Path.of(file))).stream()
                .filter(line -> line.startsWith(name))
                .map(line -> line.split(":", 2)[1].strip())
                .findFirst()
                .orElse("unknown");
    }
}
