package org.simsa.classroom.process;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.simsa.classroom.files.ClassFailure;
import org.simsa.settings.catalogue.ClassSettings;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.FileTrees;
import org.simsa.spi.settings.Settings;
import org.slf4j.LoggerFactory;

/** Starts child JVMs, in a sandbox unless the teacher has turned that off. */
public final class JvmStarter implements AutoCloseable {

    private static final long RETRY_NANOS = TimeUnit.SECONDS.toNanos(10);

    private final ChildLauncher launcher = new ChildLauncher();
    private final AtomicInteger numbers = new AtomicInteger();
    private final Path distribution;
    private final Path scratch;
    private final Supplier<Settings> settings;
    private final ClassArchive sandboxedArchive;
    private final ClassArchive plainArchive;
    private @Nullable Bubblewrap sandbox;
    private volatile String problem = "";
    private long triedAt = System.nanoTime() - RETRY_NANOS;

    /** @param scratch a folder whose content need not outlast the server */
    public JvmStarter(Path distribution, Path scratch, Supplier<Settings> settings) {
        this.distribution = distribution;
        this.scratch = scratch;
        this.settings = settings;
        sandboxedArchive = new ClassArchive(launcher, distribution, scratch.resolve("archive-sandboxed"));
        plainArchive = new ClassArchive(launcher, distribution, scratch.resolve("archive-plain"));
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
                sandbox = new SandboxTrial(launcher, distribution, scratch).workingSandbox();
                problem = "";
            } catch (IOException e) {
                problem = "This server has no sandbox, so it runs no pushed code: " + e.getMessage()
                        + ". A teacher who trusts the class can set class.sandbox=off.";
                LoggerFactory.getLogger("org.simsa.class").warn("{}", Printable.of(problem));
            }
            triedAt = System.nanoTime();
        }
        return knownProblem();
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
        Optional<Path> archive = plan.role().equals("student")
                ? (within.isPresent() ? sandboxedArchive : plainArchive).file(within)
                : Optional.empty();
        if (within.isPresent()) {
            return launcher.launch(new ProcessBuilder(
                    archive.isPresent()
                            ? within.get().jvmWithArchive(archive.get(), plan)
                            : within.get().jvm(plan, List.of())));
        }
        Path temporary = Files.createDirectories(scratch.resolve("tmp-" + plan.number()));
        List<String> options = new ArrayList<>(List.of("-Djava.io.tmpdir=" + temporary));
        archive.ifPresent(file -> options.add(JavaCommand.ARCHIVE + file));
        List<String> command = JavaCommand.of(plan, distribution, options);
        Process process = launcher.launch(new ProcessBuilder(command).directory(temporary.toFile()));
        process.onExit().thenRun(() -> FileTrees.discard(temporary));
        return process;
    }

    @Override
    public void close() {
        sandboxedArchive.close();
        plainArchive.close();
        launcher.close();
    }
}
