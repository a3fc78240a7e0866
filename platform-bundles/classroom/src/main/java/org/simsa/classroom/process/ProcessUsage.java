package org.simsa.classroom.process;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What a child and all that it has started are using.
 *
 * @param threads 0 where the system does not tell
 * @param memory resident bytes; 0 likewise
 */
public record ProcessUsage(Duration cpu, long threads, long memory) {

    /** Linux counts processor time in hundredths of a second. */
    private static final int TICK_MILLIS = 10;

    private static final Path PROC = Path.of("/proc");

    /** By the process id of each child of the server. One look at the system serves for all. */
    public static Map<Long, ProcessUsage> ofChildren() {
        Map<Long, Long> parents = new HashMap<>();
        Map<Long, ProcessUsage> own = new HashMap<>();
        ProcessHandle.current().descendants().forEach(process -> {
            process.parent().ifPresent(parent -> parents.put(process.pid(), parent.pid()));
            own.put(process.pid(), of(process));
        });
        Map<Long, ProcessUsage> byChild = new HashMap<>();
        own.forEach((pid, usage) -> {
            long top = pid;
            for (int depth = 0; depth < own.size() && own.containsKey(parents.getOrDefault(top, 0L)); depth++) {
                top = parents.getOrDefault(top, 0L);
            }
            byChild.merge(
                    top,
                    usage,
                    (one, other) -> new ProcessUsage(
                            one.cpu.plus(other.cpu), one.threads + other.threads, one.memory + other.memory));
        });
        return byChild;
    }

    private static ProcessUsage of(ProcessHandle process) {
        try {
            Path folder = PROC.resolve(Long.toString(process.pid()));
            String stat = Files.readString(folder.resolve("stat"), ISO_8859_1);
            String status = Files.readString(folder.resolve("status"), ISO_8859_1);
            // After the program's name: its own user and system time, then those of its children that have ended.
            long ticks = Stream.of(stat.substring(stat.lastIndexOf(')') + 2).split(" "))
                    .skip(11)
                    .limit(4)
                    .mapToLong(Long::parseLong)
                    .sum();
            return new ProcessUsage(
                    Duration.ofMillis(ticks * TICK_MILLIS), field(status, "Threads"), field(status, "VmRSS") * 1024);
        } catch (IOException | IndexOutOfBoundsException goneOrNotLinux) {
            return new ProcessUsage(process.info().totalCpuDuration().orElse(Duration.ZERO), 0, 0);
        }
    }

    private static long field(String status, String name) {
        Matcher found = Pattern.compile("\n" + name + ":\\s*(\\d+)").matcher(status);
        return found.find() ? Long.parseLong(found.group(1)) : 0;
    }
}
