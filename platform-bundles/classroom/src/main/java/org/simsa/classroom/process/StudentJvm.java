package org.simsa.classroom.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.simsa.classroom.files.ClassFiles;
import org.simsa.classroom.files.StudentLog;
import org.simsa.common.child.ChildMessage;
import org.simsa.net.admin.PrivatePorts;
import org.simsa.settings.catalogue.ClassSettings;
import org.simsa.spi.Printable;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.settings.Settings;
import org.slf4j.LoggerFactory;

/** One run of a student's JVM: its private port, its orders, and the limits that end it. */
public final class StudentJvm {

    static final Duration START_LIMIT = Duration.ofSeconds(60);

    /** How often {@link #check} is to be called. Times are counted in these, so a paused server blames nobody. */
    public static final Duration TICK = Duration.ofMillis(500);

    private static final String BUILDS = "/student/builds";
    /** The reason of an ending that is no fault. */
    public static final String STOPPED = "was stopped";

    private static final String SOCKET = "/student/socket";
    private static final Duration SILENCE_LIMIT = Duration.ofSeconds(30);
    private static final Duration STOP_LIMIT = Duration.ofSeconds(8);
    private static final int MESSAGE_OVERHEAD = 64 * 1024;

    /** What a JVM needs of its student. */
    public interface JvmOwner {

        String name();

        /** The folder in which the {@link ModuleBuild}s are. */
        Path builds();

        Consumer<String> output();

        void saveStore(String project, byte[] copy) throws IOException;
    }

    /** What the JVM says is wrong with a project. */
    public record Trouble(String kind, String sentence) {}

    private final Allowance messages = new Allowance(200, 400);
    private final Allowance messageBytes;
    private final Allowance cpuSeconds;
    private final AtomicInteger silentTicks = new AtomicInteger();
    private final JvmOwner student;
    private final Settings settings;
    private final JvmPlan plan;
    private final boolean sandboxed;
    private final Path socketFolder;
    private final ChildJvm jvm;
    private final CompletableFuture<String> ended;
    private volatile ChildMessage status = ChildMessage.of("status");
    private volatile long memory;
    private volatile boolean ready;
    private @Nullable Duration cpu;
    private int stuckTicks;

    /** Starts the process, and does not wait for it. */
    public StudentJvm(JvmOwner student, JvmStarter starter, PrivatePorts ports, Settings settings) throws IOException {
        this.student = student;
        this.settings = settings;
        long longest = settings.get(ClassSettings.STORE) + MESSAGE_OVERHEAD;
        messageBytes = new Allowance(2.0 * longest, 4.0 * longest);
        cpuSeconds = new Allowance(
                settings.get(ClassSettings.CPU) / 100.0,
                settings.get(ClassSettings.CPU_BURST).toMillis() / 1000.0);
        Optional<Bubblewrap> sandbox = starter.sandbox();
        sandboxed = sandbox.isPresent();
        // Not in the home, since a socket's path may have only a hundred bytes.
        Path folder = Files.createTempDirectory("simsa-class");
        socketFolder = folder;
        Path socket = folder.resolve("socket");
        plan = new JvmPlan(
                "StudentHost",
                settings.get(ClassSettings.HEAP),
                settings.get(ClassSettings.THREADS),
                settings.get(ClassSettings.DISK),
                Map.of(BUILDS, student.builds(), SOCKET, socket),
                starter.nextNumber());
        Closeable port = () -> {};
        try {
            port = ports.open(socket, student.name());
            ClassFiles.permit(socket, "rw-rw-rw-");
            jvm = new ChildJvm(
                    starter.start(
                            plan,
                            sandbox,
                            URLEncoder.encode(student.name(), UTF_8),
                            sandboxed ? SOCKET : socket.toString()),
                    plan.heap());
        } catch (IOException e) {
            release(port, folder);
            throw e;
        }
        Closeable opened = port;
        ended = jvm.ended().whenComplete((reason, failure) -> release(opened, folder));
        jvm.listen(longest, this::hear, student.output());
    }

    private static void release(Closeable port, Path folder) {
        try {
            port.close();
        } catch (IOException e) {
            LoggerFactory.getLogger("org.simsa.class").debug("A private port did not close", e);
        }
        ClassFiles.discard(folder);
    }

    /** Returns when it takes orders, or has ended. */
    public void awaitStart() {
        ready = jvm.ask(ChildMessage.of("hello"), START_LIMIT, "did not start in time")
                .isPresent();
        if (sandboxed) {
            // The sandbox keeps its own way to the socket, so a server that is killed need leave nothing behind.
            ClassFiles.discard(socketFolder);
        }
    }

    private void hear(ChildMessage message) {
        silentTicks.set(0);
        switch (message.kind()) {
            case "status" -> status = message;
            case "exit" -> jvm.blame("was ended by System.exit" + shortened(message.text("place")));
            case "save" ->
                jvm.send(ChildMessage.of(
                        "saved", "project", shortened(message.text("project")), "error", save(message)));
            default -> jvm.end("sent the server a message that it does not know");
        }
        // This bounds what one student can make the server write to its disk.
        long size =
                message.parts().values().stream().mapToLong(part -> part.length).sum();
        for (boolean paid = false; !paid && jvm.handle().isAlive(); ) {
            paid = messages.take(1) && messageBytes.take((double) size);
            LockSupport.parkNanos(paid ? 0 : TimeUnit.MILLISECONDS.toNanos(10));
        }
    }

    private String save(ChildMessage message) {
        try {
            student.saveStore(message.text("project"), message.bytes("store"));
            return "";
        } catch (IOException e) {
            LoggerFactory.getLogger("org.simsa.class")
                    .warn("The store of {} cannot be written: {}", student.name(), e.toString());
            return "The server cannot write the store to its disk.";
        }
    }

    private static String shortened(String text) {
        return Printable.of(text.substring(0, Math.min(text.length(), StudentLog.LONGEST_LINE)));
    }

    /**
     * Starts the project's module, or swaps it.
     *
     * @return why it does not serve; empty if it does
     */
    public Optional<String> start(String project, ModuleBuild build, byte[] store, Map<String, String> moduleSettings) {
        Path folder = sandboxed ? Path.of(BUILDS).resolve(student.builds().relativize(build.folder())) : build.folder();
        String jars = IntStream.range(0, build.jars())
                .mapToObj(i -> folder.resolve(i + ".jar").toString())
                .collect(Collectors.joining("\n"));
        ChildMessage order =
                ChildMessage.of("start", "project", project, "class", build.className(), "jars", jars, "store", store);
        order.put("quota", settings.get(ClassSettings.STORE));
        moduleSettings.forEach((key, value) -> order.put("setting/" + key, value));
        Duration limit =
                settings.get(HostingSettings.START_TIME).multipliedBy(6).plus(settings.get(HostingSettings.STUCK_TIME));
        return jvm.ask(order, limit, "did not start the module within " + limit.toSeconds() + " s")
                .map(answer -> shortened(answer.text("error")))
                .or(() -> Optional.of("Your JVM " + ended.join() + "."))
                .filter(error -> !error.isEmpty());
    }

    /** The module stores its state first, if it can. */
    public void stop(String project) {
        jvm.ask(ChildMessage.of("stop", "project", project), STOP_LIMIT, "did not stop a module in time");
    }

    /** As {@link #stop} for every module, after which the JVM is ended. */
    public void stopAll() {
        jvm.ask(ChildMessage.of("stop-all"), STOP_LIMIT, "did not stop in time");
        end(STOPPED);
    }

    /** Returns when it has gone. The reason follows the words "your JVM". */
    public void end(String why) {
        jvm.end(why);
        ended.join();
    }

    /** As {@link #end}, without waiting. */
    public void kill(String why) {
        jvm.end(why);
    }

    public CompletableFuture<String> ended() {
        return ended;
    }

    public boolean isAlive() {
        return !jvm.ended().isDone();
    }

    public boolean isSandboxed() {
        return sandboxed;
    }

    public long memory() {
        return isAlive() ? memory : 0;
    }

    public Optional<Trouble> trouble(String project) {
        return Optional.of(status.text("trouble/" + project).split("\n", 2))
                .filter(parts -> parts.length == 2)
                .map(parts -> new Trouble(parts[0], shortened(parts[1])));
    }

    /** What the first module that is stuck in a callback says of that. */
    public Optional<String> stuck() {
        return status.below("trouble/").keySet().stream()
                .flatMap(project -> trouble(project).stream())
                .filter(trouble -> trouble.kind().equals("stuck"))
                .map(Trouble::sentence)
                .findFirst();
    }

    /** Ends it if it is over a limit. For one thread. */
    public void check(Map<Long, ProcessUsage> children) {
        ProcessUsage usage = children.get(jvm.handle().pid());
        if (usage == null || !ready) {
            return;
        }
        memory = usage.memory() > 0 ? usage.memory() : status.number("heap");
        double used = cpu == null ? 0 : Math.max(0, usage.cpu().minus(cpu).toMillis()) / 1000.0;
        cpu = usage.cpu();
        stuckTicks = stuck().isPresent() ? stuckTicks + 1 : 0;
        Duration stuckLimit = settings.get(HostingSettings.STUCK_TIME);
        String where = stuck().map(sentence -> ": " + sentence.replaceFirst("\\.$", ""))
                .orElse(shortened(status.text("busyPlace")));
        // A thread that never rests is charged a whole core, however little it gets.
        boolean neverRests = status.number("busyMillis") * (100 - settings.get(ClassSettings.CPU)) / 100
                > settings.get(ClassSettings.CPU_BURST).toMillis();
        if ((usage.threads() > 0 ? usage.threads() : status.number("threads")) > plan.threads()) {
            jvm.end("had more than " + plan.threads() + " threads (class.threads)");
        } else if (memory > plan.memory()) {
            jvm.end("took more than " + (plan.memory() >> 20) + " MiB of memory");
        } else if (!cpuSeconds.take(used) || neverRests) {
            jvm.end("used more than its share of the CPU (class.cpu), as an endless loop does" + where);
        } else if (stuckTicks > 0
                && TICK.multipliedBy(stuckTicks)
                                .plus(settings.get(HostingSettings.CALLBACK_TIME))
                                .compareTo(stuckLimit)
                        > 0) {
            jvm.end("was stuck in an endless loop or a wait (module.stuck-time)" + where);
        } else if (silentTicks.incrementAndGet() > SILENCE_LIMIT.dividedBy(TICK)) {
            jvm.end("did not answer for " + SILENCE_LIMIT.toSeconds() + " s");
        }
    }
}
