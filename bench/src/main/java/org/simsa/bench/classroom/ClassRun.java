package org.simsa.bench.classroom;

import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.simsa.bench.rig.Machine;
import org.simsa.bench.rig.ResultTable;
import org.simsa.bench.rig.Rounds;
import org.simsa.harness.ClassMember;
import org.simsa.harness.ServerProcess;
import org.simsa.harness.WirePeer;

/** A class in sandboxes, with default settings: pushing at once, pushing again, sitting idle, and five who misbehave. */
public final class ClassRun {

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
        int size = Math.max(MISDEEDS.size() + 1, arguments.length > 0 ? Integer.parseInt(arguments[0]) : 30);
        try (ServerProcess server = ServerProcess.start()) {
            ClassRun run = new ClassRun(server, size);
            run.pushAtOnce();
            run.pushAgain();
            run.sitIdle();
            run.misbehave();
            System.out.println(Machine.describe() + "\n\n" + run.results);
        }
    }

    private void pushAtOnce() {
        long start = System.nanoTime();
        students.stream()
                .map(student -> CompletableFuture.runAsync(() -> push(student, "1"), work -> new Thread(work).start()))
                .toList()
                .forEach(CompletableFuture::join);
        report(students.size() + " first pushes at once, until all have answered", Rounds.secondsSince(start), "s");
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
        List<Double> times = new ArrayList<>();
        for (ClassMember student : students) {
            long start = System.nanoTime();
            push(student, "2");
            times.add(Rounds.secondsSince(start));
        }
        report("A later push, median", ResultTable.median(times), "s");
        report("A later push, slowest", Collections.max(times), "s");
    }

    private void sitIdle() throws InterruptedException {
        Thread.sleep(IDLE.toMillis());
        List<Double> hosts = megabytesOf("ChildMain student");
        if (hosts.size() != students.size()) {
            throw new IllegalStateException(hosts.size() + " JVMs run for " + students.size() + " students");
        }
        report("An idle student with the sandbox, resident, median", ResultTable.median(hosts), "MB");
        report("An idle student with the sandbox, resident, largest", Collections.max(hosts), "MB");
        List<Double> compilers = megabytesOf("ChildMain compiler");
        report(
                "The compilers that all share (" + compilers.size() + "), resident",
                compilers.stream().mapToDouble(each -> each).sum(),
                "MB");
        report("The server, resident", Machine.residentBytes(server.pid()) / 1e6, "MB");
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
        List<ClassMember> others = students.subList(MISDEEDS.size(), students.size());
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
