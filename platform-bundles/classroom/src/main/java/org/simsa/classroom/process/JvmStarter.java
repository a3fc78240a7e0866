package org.simsa.classroom.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.simsa.classroom.files.ClassFailure;
import org.simsa.settings.catalogue.ClassSettings;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.FileTrees;
import org.simsa.spi.settings.Settings;
import org.slf4j.LoggerFactory;

/** Starts child JVMs, in a sandbox unless the teacher has turned that off. */
public final class JvmStarter implements AutoCloseable {

    private static final List<String> JARS = List.of(
            "lib/simsa-launcher.jar",
            "lib/simsa-runner.jar",
            "lib/slf4j-api.jar",
            "lib/slf4j-simple.jar",
            "bundles/simsa-core.jar",
            "bundles/simsa-carrier.jar",
            "bundles/simsa-deploy.jar",
            "bundles/org.osgi.service.component.jar",
            "bundles/jackson-core.jar",
            "bundles/org.osgi.util.promise.jar",
            "bundles/org.osgi.util.function.jar");

    /** Small and quick to start. Standard output is the server's, so the JVM's own messages must stay off it. */
    private static final String OPTIONS =
            "-Xms8m -Xss512k -XX:+UseSerialGC -XX:TieredStopAtLevel=1 -XX:ActiveProcessorCount=2"
                    + " -XX:MaxMetaspaceSize=96m -XX:MaxDirectMemorySize=16m -XX:ReservedCodeCacheSize=32m -XX:+ExitOnOutOfMemoryError"
                    + " -XX:-UsePerfData -XX:+DisableAttachMechanism -XX:+DisplayVMOutputToStderr -Xlog:disable"
                    + " -Dfile.encoding=UTF-8 -Djava.awt.headless=true";

    private static final long TRIAL_SECONDS = 30;
    private static final long RETRY_NANOS = TimeUnit.SECONDS.toNanos(10);

    /** A sandbox is killed when the thread that started it ends, so all are started by one that stays. */
    private final ExecutorService parentThread = Executors.newSingleThreadExecutor(ClassThreads.named("starter"));

    private final AtomicInteger numbers = new AtomicInteger();
    private final Path distribution;
    private final Path scratch;
    private final Supplier<Settings> settings;
    private @Nullable Bubblewrap sandbox;
    private volatile String problem = "";
    private long triedAt = System.nanoTime() - RETRY_NANOS;

    /** @param scratch a folder whose content need not outlast the server */
    public JvmStarter(Path distribution, Path scratch, Supplier<Settings> settings) {
        this.distribution = distribution;
        this.scratch = scratch;
        this.settings = settings;
    }

    public boolean wantsSandbox() {
        return settings.get().get(ClassSettings.SANDBOX).equals("required");
    }

    /** Why no JVM can be started, as last found; empty if one can. */
    public String knownProblem() {
        return wantsSandbox() ? problem : "";
    }

    /** As {@link #knownProblem}, after a trial if one is due. */
    public synchronized String problem() {
        if (wantsSandbox() && sandbox == null && System.nanoTime() - triedAt >= RETRY_NANOS) {
            try {
                sandbox = workingSandbox();
                problem = "";
            } catch (IOException e) {
                problem = "This server has no sandbox (" + e.getMessage()
                        + "), so it runs no pushed code. A teacher who trusts the class can set class.sandbox=off.";
                LoggerFactory.getLogger("org.simsa.class").warn("{}", Printable.of(problem));
            }
            triedAt = System.nanoTime();
        }
        return knownProblem();
    }

    private Bubblewrap workingSandbox() throws IOException {
        if (!System.getProperty("os.name").equals("Linux")) {
            throw new IOException("that needs Linux");
        }
        if (Files.getAttribute(Path.of("/proc/self"), "unix:uid").equals(0)) {
            try {
                return tried(new Bubblewrap(distribution, true));
            } catch (IOException e) {
                // The root of a container may have no other ids to give out.
                LoggerFactory.getLogger("org.simsa.class")
                        .warn(
                                "Students' JVMs cannot have users of their own; do not run a class as root: {}",
                                Printable.of(String.valueOf(e.getMessage())));
            }
        }
        return tried(new Bubblewrap(distribution, false));
    }

    private Bubblewrap tried(Bubblewrap candidate) throws IOException {
        List<String> command = command(new JvmPlan("student", 16L << 20, 64, 1L << 20, Map.of(), 0), candidate);
        command.add(command.size() - 2, "--dry-run");
        Process trial = launch(new ProcessBuilder(command).redirectErrorStream(true));
        boolean ended = trial.onExit()
                .thenApply(done -> true)
                .completeOnTimeout(false, TRIAL_SECONDS, TimeUnit.SECONDS)
                .join();
        if (ended && trial.exitValue() == 0) {
            return candidate;
        }
        trial.toHandle().destroyForcibly();
        String said = new String(trial.getInputStream().readNBytes(300), UTF_8).strip();
        throw new IOException("it needs bubblewrap 0.8 or later and user namespaces, and a trial "
                + (ended ? "said: " + said : "took too long"));
    }

    int nextNumber() {
        return numbers.incrementAndGet();
    }

    /**
     * Empty where the sandbox is off.
     *
     * @throws ClassFailure if one is wanted and there is none
     */
    synchronized Optional<Bubblewrap> sandbox() {
        if (!wantsSandbox()) {
            return Optional.empty();
        }
        problem();
        return Optional.of(Optional.ofNullable(sandbox).orElseThrow(() -> new ClassFailure(503, problem)));
    }

    Process start(JvmPlan plan, Optional<Bubblewrap> within) throws IOException {
        List<String> command = command(plan, within.orElse(null));

        if (within.isPresent()) {
            return launch(new ProcessBuilder(command));
        }
        Path temporary = Files.createDirectories(scratch.resolve("tmp-" + plan.number()));
        command.add(1, "-Djava.io.tmpdir=" + temporary);
        Process process = launch(new ProcessBuilder(command).directory(temporary.toFile()));
        process.onExit().thenRun(() -> FileTrees.discard(temporary));
        return process;
    }

    private List<String> command(JvmPlan plan, @Nullable Bubblewrap within) throws IOException {
        List<String> words = new ArrayList<>(within == null ? List.of() : within.wrapper(plan));
        Path root = within == null ? distribution : Path.of(Bubblewrap.DISTRIBUTION);
        words.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        words.addAll(List.of(OPTIONS.split(" ")));
        String classPath =
                JARS.stream().map(jar -> root.resolve(jar).toString()).collect(Collectors.joining(File.pathSeparator));
        words.addAll(List.of(
                "-Xmx" + (plan.heap() >> 20) + "m", "-cp", classPath, "org.simsa.launcher.run.ChildMain", plan.role()));
        return words;
    }

    private Process launch(ProcessBuilder builder) throws IOException {
        // Windows cannot open a socket without SystemRoot.
        builder.environment().keySet().removeIf(name -> !name.equalsIgnoreCase("SystemRoot"));
        builder.environment().putAll(Map.of("LC_ALL", "C.UTF-8", "MALLOC_ARENA_MAX", "2"));
        try {
            return parentThread.submit(builder::start).get();
        } catch (ExecutionException | RejectedExecutionException e) {
            throw new IOException("a JVM cannot be started: " + e.getMessage(), e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IOException("the server is stopping", e);
        }
    }

    @Override
    public void close() {
        parentThread.shutdown();
    }
}
