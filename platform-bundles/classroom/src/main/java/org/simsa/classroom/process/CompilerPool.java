package org.simsa.classroom.process;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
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
import java.util.function.Function;
import java.util.function.Supplier;
import org.simsa.carrier.PlainRouterThread;
import org.simsa.carrier.orders.CompilerOrders;
import org.simsa.classroom.data.BuildFacts;
import org.simsa.classroom.data.StoredProject;
import org.simsa.classroom.files.ClassFailure;
import org.simsa.classroom.files.PushedFiles;
import org.simsa.deploy.Libraries;
import org.simsa.forms.Json;
import org.simsa.settings.catalogue.ClassSettings;
import org.simsa.spi.AdminException;
import org.simsa.spi.Printable;
import org.simsa.spi.catalogue.HostingSettings;
import org.simsa.spi.routing.RouterThread;
import org.simsa.spi.settings.Settings;
import org.slf4j.LoggerFactory;

/**
 * Compiles pushes in child JVMs of their own. These run no student's code and keep no files, so they can serve one
 * student after another and stay warm, while a student's own JVM stays small.
 */
public final class CompilerPool implements AutoCloseable {

    private static final int AT_ONCE = 2;

    private static final long SERVER_HEAP = Runtime.getRuntime().maxMemory();

    /** A small push can compile or unpack to far more, and the result is in the server's heap twice for a moment. */
    private static final long LARGEST_BUILD = Math.min(64L << 20, SERVER_HEAP / 8);

    /** A slow push loses its turn and goes on, so that it holds up nobody, as long as there are no more than this. */
    private static final int MOST_JVMS = (int) Math.max(AT_ONCE, Math.min(8, SERVER_HEAP / 6 / LARGEST_BUILD));

    private static final Executor AFTER_TURN = CompletableFuture.delayedExecutor(6, TimeUnit.SECONDS);
    private static final long HEAP = 256L << 20;

    private static final Duration SPARE_KEPT = Duration.ofSeconds(20);
    private static final Duration LAST_KEPT = Duration.ofHours(2);

    private record IdleJvm(ChildJvm jvm, boolean sandboxed, long since) {}

    private final Semaphore turns = new Semaphore(AT_ONCE, true);
    private final Semaphore places = new Semaphore(MOST_JVMS, true);

    /** Many stored versions may be wanted at once, and all their files would not fit in the heap together. */
    private final Semaphore storedInMemory = new Semaphore((int) Math.max(AT_ONCE, SERVER_HEAP >> 26), true);

    private final Deque<IdleJvm> idle = new ConcurrentLinkedDeque<>();
    private final Set<ChildJvm> all = ConcurrentHashMap.newKeySet();
    private final RouterThread thread = new PlainRouterThread("class-compilers");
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
     * @param neighbours the student's other builds that export packages
     * @throws ClassFailure with the compiler's errors
     */
    public ModuleBuild compile(PushedFiles files, List<ModuleBuild> neighbours, Path parent) throws IOException {
        List<byte[]> others = read(neighbours.stream().map(ModuleBuild::bundle).toList());

        CompilerOrders.Compiled result =
                run(compiler -> compiler.compile(files.byPath(), List.of(), others, LARGEST_BUILD));
        if (!result.failure().wanted().isEmpty()) {
            List<byte[]> jars = read(resolve(result.failure().wanted()));
            result = run(compiler -> compiler.compile(files.byPath(), jars, others, LARGEST_BUILD));
        }
        if (!result.failure().sentence().isEmpty()) {
            throw refusal(result.failure());
        }
        List<byte[]> jars = result.jars();
        BuildFacts facts = new BuildFacts(
                result.module(),
                result.className(),
                result.needsFramework(),
                result.exports(),
                false,
                jars.size(),
                Runtime.version().feature(),
                result.module().isEmpty() ? Map.of() : Map.of(result.module(), result.type()));
        return ModuleBuild.write(facts, number -> Optional.of(jars.get(number)), parent)
                .orElseThrow()
                .inspected();
    }

    private static List<byte[]> read(List<Path> jars) throws IOException {
        if (jars.stream().mapToLong(jar -> jar.toFile().length()).sum() > LARGEST_BUILD * 3 / 8) {
            throw ClassFailure.ofCode("The libraries that it can use come to more than " + (LARGEST_BUILD * 3 / 8 >> 20)
                    + " MiB, which is the limit.");
        }
        List<byte[]> contents = new ArrayList<>();
        for (Path jar : jars) {
            contents.add(Files.readAllBytes(jar));
        }
        return contents;
    }

    /** As {@link #compile}, for a version that is stored. */
    public ModuleBuild compile(StoredProject project, long version, List<ModuleBuild> neighbours, Path parent)
            throws IOException {
        storedInMemory.acquireUninterruptibly();
        try {
            return compile(project.files(version), neighbours, parent);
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
            return libraries.jarsOf(wanted);
        } catch (AdminException e) {
            throw ClassFailure.ofCode(capitalised(String.valueOf(e.getMessage())));
        }
    }

    private static ClassFailure refusal(CompilerOrders.CompileFailure failure) {
        List<Map<String, Object>> errors = failure.errors().stream()
                .map(error -> Json.of("file", error.file(), "line", error.line(), "message", error.message()))
                .toList();
        return new ClassFailure(422, capitalised(failure.sentence()), Map.of("errors", errors));
    }

    private static String capitalised(String sentence) {
        return sentence.matches("(?s)(it|its|the) .*")
                ? Character.toUpperCase(sentence.charAt(0)) + sentence.substring(1)
                : sentence;
    }

    private CompilerOrders.Compiled run(Function<CompilerOrders, CompilerOrders.Compiled> order) throws IOException {
        Optional<Bubblewrap> sandbox = starter.sandbox();
        places.acquireUninterruptibly();
        turns.acquireUninterruptibly();
        CompletableFuture<Void> turn = new CompletableFuture<>();
        turn.thenRun(turns::release);
        AFTER_TURN.execute(() -> turn.complete(null));
        try {
            ChildJvm jvm = take(sandbox);
            Duration limit = settings.get().get(HostingSettings.COMPILE_TIME);
            try {
                return order.apply(jvm.orders(
                        CompilerOrders.class,
                        limit,
                        "took more than " + limit.toSeconds() + " s (deploy.compile-time)"));
            } finally {
                idle.addFirst(new IdleJvm(jvm, sandbox.isPresent(), System.nanoTime()));
            }
        } catch (AdminException failure) {
            throw closed ? ClassFailure.stopping() : ClassFailure.ofCode(String.valueOf(failure.getMessage()));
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
            throw ClassFailure.stopping();
        }
        JvmPlan plan = new JvmPlan("compiler", HEAP, 64, HEAP, Map.of(), starter.nextNumber());
        ChildJvm jvm = new ChildJvm(starter.start(plan, sandbox), HEAP, thread, () -> LARGEST_BUILD + (1 << 20));
        all.add(jvm);
        jvm.ended().thenRun(() -> all.remove(jvm));
        jvm.listen(
                "The compiler",
                line -> LoggerFactory.getLogger("org.simsa.class").debug("The compiler says: {}", Printable.of(line)),
                jvm.carrier()::close);
        jvm.orders(CompilerOrders.class, StudentJvm.START_LIMIT, "did not start in time")
                .hello();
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
