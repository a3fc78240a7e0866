package org.simsa.bench.rig;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.simsa.harness.Simsa;

/** Pins processes to cores and reads what they use. Needs Linux. */
public final class Machine {
    public static final String SERVER_CORE = "0";
    public static final String GENERATOR_CORE = "1";
    public static final String BOTH_CORES = "0,1";

    private Machine() {}

    /** The words that start a command on these cores. */
    public static List<String> on(String cores) {
        return List.of("taskset", "-c", cores);
    }

    /** Moves all of a running process's threads. */
    public static void pin(long pid, String cores) {
        // A thread that ends meanwhile fails the attempt.
        for (int attempt = 0; attempt < 5; attempt++) {
            if (Simsa.run(new ProcessBuilder("taskset", "-a", "-cp", cores, Long.toString(pid)), "")
                            .exitCode()
                    == 0) {
                return;
            }
        }
        throw new IllegalStateException("taskset cannot put process " + pid + " on cores " + cores);
    }

    public static void pinGenerator(String cores) {
        pin(ProcessHandle.current().pid(), cores);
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
                nanos.merge(
                        Files.readString(thread.resolve("comm")).strip().replaceAll("[-\\d]+$", ""),
                        Long.parseLong(
                                Files.readString(thread.resolve("schedstat")).split(" ")[0]),
                        Long::sum);
            }
        }
        return nanos;
    }

    public static long residentBytes(long pid) {
        return 1024
                * Long.parseLong(field(Path.of("/proc", Long.toString(pid), "status"), "VmRSS")
                        .split(" ")[0]);
    }

    /** The bytes that a JVM's heap holds after a full collection. */
    public static long liveHeapBytes(long pid) {
        String jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
        String[] words = Simsa.run(new ProcessBuilder(jcmd, Long.toString(pid), "GC.class_histogram"), "")
                .out()
                .strip()
                .split("\\s+");
        return Long.parseLong(words[words.length - 1]);
    }

    public static String describe() {
        return field(Path.of("/proc/cpuinfo"), "model name") + ", "
                + Runtime.getRuntime().availableProcessors() + " cores, Linux " + System.getProperty("os.version")
                + ", Java " + System.getProperty("java.version");
    }

    private static String field(Path file, String name) {
        try (Stream<String> lines = Files.lines(file)) {
            return lines.filter(line -> line.startsWith(name))
                    .map(line -> line.split(":", 2)[1].strip())
                    .findFirst()
                    .orElse("unknown");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
