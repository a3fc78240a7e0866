package org.simsa.bench.classroom;

import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.simsa.bench.rig.Machine;
import org.simsa.bench.rig.ResultTable;
import org.simsa.bench.rig.Rounds;
import org.simsa.harness.ClassCrashes;
import org.simsa.harness.ClassMember;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** A large class in sandboxes, of which 20 may be awake: pushing, waking, sitting idle, restarting, misbehaving and crashing. */
public final class ClassRun {
    private static final int AWAKE = 20;
    private static final int SAMPLES = 60;
    private static final int PUSHING_AT_ONCE = 3;

    private static final Duration IDLE = Duration.ofSeconds(5);
    private static final Duration MISCHIEF = Duration.ofSeconds(45);
    private static final String MODULE = """
            import java.util.*;
            import org.simsa.api.*;

            @ModuleInfo(name = "Count")
            public class Count implements SimsaModule {
              static final List<long[]> leak = new ArrayList<>();
              @Keep int count;

              public void onMessage(Client from, Message message) {
                switch (message.text()) {
                  case "loop" -> { while (true) {} }
                  case "spin" -> new Thread(() -> { while (true) {} }).start();
                  case "leak" -> { while (true) leak.add(new long[1000]); }
                  case "halt" -> Runtime.getRuntime().halt(1);
                  case "threads" -> { while (true) new Thread(java.util.concurrent.locks.LockSupport::park).start(); }
                  case "version" -> from.send("%s");
                  default -> from.send(message.text() + " " + ++count + " ok");
                }
              }
            }
            """;
    private static final List<String> MISDEEDS = List.of("loop", "spin", "leak", "halt", "threads");

    private final ResultTable results = new ResultTable("Measure", "Result");
    private final ServerProcess server;
    private final List<ClassMember> students;

    private ClassRun(ServerProcess server, int size) {
        this.server = server;
        students = ClassMember.add(
                server, IntStream.rangeClosed(1, size).mapToObj(i -> "s" + i).toArray(String[]::new));
    }

    public static void main(String[] arguments) throws InterruptedException {
        int size = Math.max(2 * AWAKE, arguments.length > 0 ? Integer.parseInt(arguments[0]) : 300);
        int versions = arguments.length > 1 ? Integer.parseInt(arguments[1]) : 20;
        int crashes = arguments.length > 2 ? Integer.parseInt(arguments[2]) : 50;
        try (ServerProcess server = ServerProcess.start()) {
            server.admin("config", "set", "class.awake", "" + AWAKE).outOrFail();
            ClassRun run = new ClassRun(server, size);
            try {
                run.measure(versions, crashes);
            } finally {
                System.out.println(Machine.describe() + "\n\n" + run.results);
            }
        }
    }

    private void measure(int versions, int crashes) throws InterruptedException {
        try (ProcessWatch watch = new ProcessWatch(server)) {
            pushAtOnce();
            pushVersions(versions);
            pushAgain();
            wake();
            sitIdle();
            report("Everything together, resident, at its highest so far", watch.mostBytes() / 1e6, "MB");
            results.add("The most students' JVMs seen at once", watch.mostStudents());
        }
        restart();
        misbehave();
        crash(crashes);
    }

    private void pushAtOnce() {
        long start = System.nanoTime();
        List<CompletableFuture<String>> rows = students.stream()
                .map(student -> CompletableFuture.supplyAsync(
                        () -> student.pushPatiently("count", MODULE.formatted("1"))
                                .orFail(),
                        work -> new Thread(work).start()))
                .toList();
        long stored = rows.stream()
                .map(CompletableFuture::join)
                .filter(row -> !row.contains("\"live\""))
                .count();
        report(students.size() + " first pushes at once, until all have their answer", Rounds.secondsSince(start), "s");
        results.add("Those that were stored, to be started a little later", stored);
        for (ClassMember student : students) {
            while (!student.get("projects").contains("\"live\"")) {
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(200));
            }
        }
        report("Until all have served", Rounds.secondsSince(start), "s");
    }

    private void pushVersions(int versions) {
        long start = System.nanoTime();
        ExecutorService pushers = Executors.newFixedThreadPool(PUSHING_AT_ONCE);
        students.stream()
                .map(student -> CompletableFuture.runAsync(
                        () -> IntStream.rangeClosed(2, versions)
                                .forEach(version -> student.push("count", MODULE.formatted(version))
                                        .orFail()),
                        pushers))
                .toList()
                .forEach(CompletableFuture::join);
        pushers.shutdown();
        report(
                "Pushing until each has " + versions + " versions, " + PUSHING_AT_ONCE + " students at a time",
                Rounds.secondsSince(start),
                "s");
    }

    /** Returns when this version has answered a client. */
    private void push(ClassMember student, String version) {
        student.push("count", MODULE.formatted(version)).orFail();
        try (WirePeer peer = client(student, "check")) {
            if (!peer.sendMessage("version").readMessage().equals(version)) {
                throw new IllegalStateException("The push of " + student.name() + " does not serve");
            }
        }
    }

    private WirePeer client(ClassMember student, String role) {
        return server.client(role + "-" + student.name() + "-" + System.nanoTime(), student.name() + ":Count");
    }

    private void pushAgain() {
        List<Double> asleep = new ArrayList<>();
        List<Double> awake = new ArrayList<>();
        for (ClassMember student : samples()) {
            requireAsleep(student);
            for (List<Double> times : List.of(asleep, awake)) {
                long start = System.nanoTime();
                push(student, "again " + start);
                times.add(Rounds.secondsSince(start));
            }
        }
        report("A later push, until it has answered a client", awake);
        report("The same for a student who is asleep", asleep);
    }

    /** So many that each has been put to sleep again by the time that its turn returns. */
    private List<ClassMember> samples() {
        return students.subList(0, Math.min(SAMPLES, students.size()));
    }

    private static void requireAsleep(ClassMember student) {
        if (!student.get("projects").contains("\"asleep\":true")) {
            throw new IllegalStateException(student.name() + " is awake");
        }
    }

    private void wake() {
        List<Double> times = new ArrayList<>();
        for (ClassMember student : samples()) {
            requireAsleep(student);
            int mid = server.mid(student.name() + ":Count");
            try (WirePeer peer = server.openClientPort()) {
                long start = System.nanoTime();
                peer.connect("waker-" + student.name(), mid)
                        .sendMessage("version")
                        .readMessage();
                times.add(Rounds.secondsSince(start));
            }
        }
        report("From CONNECT to the first answer of a sleeping module", times);
    }

    private void restart() {
        long start = System.nanoTime();
        if (server.stop() != 0) {
            throw new IllegalStateException("The stop failed: " + server.output());
        }
        report("From SIGTERM to the exit", Rounds.secondsSince(start), "s");
        start = System.nanoTime();
        server.restart();
        double seconds = Rounds.secondsSince(start);
        String listed = server.openClientPort()
                .send("<WHEREIS>ALL</WHEREIS>")
                .readToEnd()
                .toString();
        if (!students.stream().allMatch(student -> listed.contains(">" + student.name() + ":Count<"))) {
            throw new IllegalStateException("Not every module is listed: " + listed);
        }
        report("From the start to SIMSA ready, with every module listed", seconds, "s");
        start = System.nanoTime();
        push(students.get(0), "after the restart");
        report("The first push after that, which starts a compiler", Rounds.secondsSince(start), "s");
    }

    private void crash(int rounds) {
        // Few, so that every round has students going to sleep.
        server.admin("config", "set", "class.awake", "2").outOrFail();
        ClassCrashes crashes = new ClassCrashes(server, students.subList(students.size() - 4, students.size()), 1);
        IntStream.range(0, rounds).forEach(round -> crashes.round());
        results.add(rounds + " rounds of kill -9, with nothing lost of", crashes.summary());
    }

    private void report(String measure, List<Double> seconds) {
        results.add(
                measure + ": median, slowest",
                ResultTable.figure(ResultTable.median(seconds)) + " s, " + ResultTable.figure(Collections.max(seconds))
                        + " s");
    }

    private void sitIdle() throws InterruptedException {
        Thread.sleep(IDLE.toMillis());
        List<Double> hosts = megabytesOf("ChildMain student");
        if (hosts.size() != AWAKE) {
            throw new IllegalStateException(hosts.size() + " JVMs run, and " + AWAKE + " should");
        }
        report("An idle student with the sandbox, resident, median", ResultTable.median(hosts), "MB");
        report("An idle student with the sandbox, resident, largest", Collections.max(hosts), "MB");
        List<Double> compilers = megabytesOf("ChildMain compiler");
        report(
                "The compilers that all share (" + compilers.size() + "), resident",
                compilers.stream().mapToDouble(each -> each).sum(),
                "MB");
        report("The server, resident", Machine.residentBytes(server.pid()) / 1e6, "MB");
        report("Everything together, resident", ProcessWatch.residentBytes(server) / 1e6, "MB");
    }

    /** For each child of the server whose command has these words, with its own children. */
    private List<Double> megabytesOf(String words) {
        return server.process()
                .children()
                .filter(child -> child.descendants()
                        .anyMatch(each -> each.info().commandLine().orElse("").contains(words)))
                .map(child -> Stream.concat(Stream.of(child), child.descendants())
                                .mapToLong(each -> Machine.residentBytes(each.pid()))
                                .sum()
                        / 1e6)
                .toList();
    }

    private void misbehave() throws InterruptedException {
        List<ClassMember> others = students.subList(MISDEEDS.size(), AWAKE);
        List<CountingClient> clients = others.stream()
                .map(student -> new CountingClient(client(student, "count")))
                .toList();
        List<Double> pushes = new ArrayList<>();
        for (long end = System.nanoTime() + MISCHIEF.toNanos(); System.nanoTime() - end < 0; ) {
            IntStream.range(0, MISDEEDS.size()).forEach(i -> provoke(students.get(i), MISDEEDS.get(i)));
            long start = System.nanoTime();
            push(others.get(pushes.size() % others.size()), "3." + pushes.size());
            pushes.add(Rounds.secondsSince(start));
            Thread.sleep(1000);
        }
        long[] waits = clients.stream()
                .flatMap(client -> client.finish().stream())
                .mapToLong(each -> each)
                .sorted()
                .toArray();
        String ends = IntStream.range(0, MISDEEDS.size())
                .mapToObj(i ->
                        MISDEEDS.get(i) + " " + (students.get(i).get("log").split("It starts again", -1).length - 1))
                .collect(Collectors.joining(", "));
        results.add("Restarts in " + MISCHIEF.toSeconds() + " s of five who misbehave", ends);
        results.add("The others' messages meanwhile, each answered once and in order", waits.length);
        report("Their round trip, median", waits[waits.length / 2] / 1e6, "ms");
        report("Their round trip, 99th percentile", waits[waits.length * 99 / 100] / 1e6, "ms");
        report("Their round trip, slowest", waits[waits.length - 1] / 1e6, "ms");
        report("Their " + pushes.size() + " pushes meanwhile, slowest", Collections.max(pushes), "s");
    }

    private void provoke(ClassMember student, String misdeed) {
        try (WirePeer peer = client(student, "provoke")) {
            peer.sendMessage(misdeed);
        } catch (IllegalStateException | UncheckedIOException down) {
            // Its JVM waits for its restart.
        }
    }

    private void report(String measure, double value, String unit) {
        results.add(measure, ResultTable.figure(value) + " " + unit);
    }
}
