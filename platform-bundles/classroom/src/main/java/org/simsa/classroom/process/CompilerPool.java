package org.simsa.classroom.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.simsa.classroom.files.ClassFailure;
import org.simsa.classroom.files.ClassFiles;
import org.simsa.classroom.files.ProjectFolder;
import org.simsa.classroom.files.PushedFiles;
import org.simsa.common.child.ChildMessage;
import org.simsa.deploy.Libraries;
import org.simsa.forms.Json;
import org.simsa.settings.catalogue.ClassSettings;
import org.simsa.spi.AdminException;
import org.simsa.spi.Printable;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.settings.Settings;
import org.slf4j.LoggerFactory;

/**
 * Compiles pushes in child JVMs of their own. These run no student's code and keep no files, so they can serve one
 * student after another and stay warm, while a student's own JVM stays small.
 */
public final class CompilerPool implements AutoCloseable {

    private static final int AT_ONCE = 2;

    /** A slow push loses its turn and goes on, so that it holds up nobody, as long as there are no more than this. */
    private static final int MOST_JVMS = 8;

    private static final Executor AFTER_TURN = CompletableFuture.delayedExecutor(6, TimeUnit.SECONDS);
    private static final long HEAP = 256L << 20;
    private static final long LARGEST_BUILD = 64L << 20;
    private static final Duration SPARE_KEPT = Duration.ofSeconds(20);
    private static final Duration LAST_KEPT = Duration.ofHours(2);

    private record IdleJvm(ChildJvm jvm, boolean sandboxed, long since) {}

    private final Semaphore turns = new Semaphore(AT_ONCE, true);
    private final Semaphore places = new Semaphore(MOST_JVMS, true);

    /** At a start every student's projects compile, and all their files would not fit in the heap together. */
    private final Semaphore storedInMemory =
            new Semaphore((int) Math.max(AT_ONCE, Runtime.getRuntime().maxMemory() >> 26), true);

    private final Deque<IdleJvm> idle = new ConcurrentLinkedDeque<>();
    private final Set<ChildJvm> all = ConcurrentHashMap.newKeySet();
    private final JvmStarter starter;
    private final Libraries libraries;
    private final Supplier<Settings> settings;
    private volatile boolean closed;

    public CompilerPool(JvmStarter starter, Libraries libraries, Supplier<Settings> settings) {
        this.starter = starter;
        this.libraries = libraries;
        this.settings = settings;
    }

    /**
     * Blocks, and writes the jars to a new folder in the given one.
     *
     * @throws ClassFailure with the compiler's errors
     */
    public ModuleBuild compile(PushedFiles files, Path parent) throws IOException {
        ChildMessage order = ChildMessage.of("compile");
        files.byPath().forEach((path, bytes) -> order.put("file/" + path, bytes));
        ChildMessage result = run(order);
        if (!result.text("wanted").isEmpty()) {
            for (Path jar : resolve(List.of(result.text("wanted").split(" ")))) {
                order.put("library/" + order.parts().size() + ".jar", Files.readAllBytes(jar));
            }
            result = run(order);
        }
        if (!result.text("error").isEmpty()) {
            throw refusal(result);
        }
        // The sandbox's user may be another than the server's. A folder further up keeps everyone else out.
        Path folder = ClassFiles.permit(Files.createTempDirectory(parent, "build"), "rwxr-xr-x");
        int count = 0;
        for (byte[] jar : result.below("jar/").values()) {
            ClassFiles.permit(Files.write(folder.resolve(count++ + ".jar"), jar), "rw-r--r--");
        }
        return new ModuleBuild(result.text("name"), result.text("class"), folder, count);
    }

    /** As {@link #compile}, for the project's current version. */
    public ModuleBuild compileCurrent(ProjectFolder project, Path parent) throws IOException {
        storedInMemory.acquireUninterruptibly();
        try {
            return compile(project.files(project.description().current()), parent);
        } finally {
            storedInMemory.release();
        }
    }

    private List<Path> resolve(List<String> wanted) throws IOException {
        List<String> allowed = settings.get().get(ClassSettings.LIBRARIES);
        for (String library : wanted) {
            if (allowed.stream().noneMatch(entry -> (library + ":").startsWith(entry + ":"))) {
                throw ClassFailure.ofCode("//DEPS " + library + " is not allowed on this server. The teacher allows "
                        + (allowed.isEmpty() ? "no library" : String.join(", ", allowed)) + " (class.libraries).");
            }
        }
        try {
            List<Path> jars = libraries.jarsOf(wanted);
            if (jars.stream().mapToLong(jar -> jar.toFile().length()).sum() > LARGEST_BUILD * 3 / 8) {
                throw ClassFailure.ofCode(
                        "Its //DEPS come to more than " + (LARGEST_BUILD * 3 / 8 >> 20) + " MiB, which is the limit.");
            }
            return jars;
        } catch (AdminException e) {
            throw ClassFailure.ofCode(capitalised(String.valueOf(e.getMessage())));
        }
    }

    private static ClassFailure refusal(ChildMessage result) {
        List<Map<String, Object>> errors = result.below("error/").values().stream()
                .map(error -> new String(error, UTF_8).split("\n", 3))
                .map(parts -> Json.of("file", parts[0], "line", ClassFiles.number(parts[1]), "message", parts[2]))
                .toList();
        return new ClassFailure(422, capitalised(result.text("error")), Map.of("errors", errors));
    }

    private static String capitalised(String sentence) {
        return sentence.matches("(?s)(it|its|the) .*")
                ? Character.toUpperCase(sentence.charAt(0)) + sentence.substring(1)
                : sentence;
    }

    private ChildMessage run(ChildMessage order) throws IOException {
        Optional<Bubblewrap> sandbox = starter.sandbox();
        places.acquireUninterruptibly();
        turns.acquireUninterruptibly();
        CompletableFuture<Void> turn = new CompletableFuture<>();
        turn.thenRun(turns::release);
        AFTER_TURN.execute(() -> turn.complete(null));
        try {
            ChildJvm jvm = take(sandbox);
            Duration limit = settings.get().get(HostingSettings.COMPILE_TIME);
            ChildMessage result = jvm.ask(
                            order, limit, "took more than " + limit.toSeconds() + " s (deploy.compile-time)")
                    .orElseThrow(() ->
                            ClassFailure.ofCode("The compiler " + jvm.ended().join() + "."));
            idle.addFirst(new IdleJvm(jvm, sandbox.isPresent(), System.nanoTime()));
            return result;
        } finally {
            turn.complete(null);
            places.release();
        }
    }

    private ChildJvm take(Optional<Bubblewrap> sandbox) throws IOException {
        for (IdleJvm next = idle.poll(); next != null; next = idle.poll()) {
            if (next.sandboxed() == sandbox.isPresent() && next.jvm().handle().isAlive()) {
                return next.jvm();
            }
            next.jvm().end("is not needed");
        }
        if (closed) {
            throw new ClassFailure(503, "The server is stopping.");
        }
        JvmPlan plan = new JvmPlan("PushCompiler", HEAP, 64, 4 * LARGEST_BUILD, Map.of(), starter.nextNumber());
        ChildJvm jvm = new ChildJvm(starter.start(plan, sandbox), HEAP);
        all.add(jvm);
        jvm.ended().thenRun(() -> all.remove(jvm));
        jvm.listen(
                LARGEST_BUILD,
                message -> {},
                line -> LoggerFactory.getLogger("org.simsa.class").debug("The compiler says: {}", Printable.of(line)));
        jvm.ask(ChildMessage.of("hello"), StudentJvm.START_LIMIT, "did not start in time");
        return jvm;
    }

    /** Ends the JVM that has been idle longest, if that has been for long enough. */
    public void endIdle() {
        IdleJvm oldest = idle.peekLast();
        Duration kept = idle.size() > 1 ? SPARE_KEPT : LAST_KEPT;
        if (oldest != null && System.nanoTime() - oldest.since() > kept.toNanos() && idle.remove(oldest)) {
            oldest.jvm().end("is not needed");
        }
    }

    @Override
    public void close() {
        closed = true;
        all.forEach(jvm -> jvm.end("was ended, since the server is stopping"));
    }
}
