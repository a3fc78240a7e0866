package org.simsa.core.hosting;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleReference;
import org.simsa.core.versions.ModuleSource;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.CodeOwner;
import org.simsa.spi.guard.ForeignFailure;
import org.simsa.spi.guard.HeapWatch;
import org.simsa.spi.guard.ServerFailure;
import org.simsa.spi.guard.Stacks;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a server serving, or ends it: it stops a module that fills the heap, and exits with a failure if that does not
 * help or a vital thread is lost. Either way the log names the likely module, and the deployer sets its file aside.
 */
public final class Supervisor implements ServerFailure.Handler, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger("org.simsa.server");
    private static final int EXIT_STATUS = 1;

    /** How long the heap may stay full, which includes the time for stopping a module and unloading its classes. */
    private static final Duration RECOVERY_TIME = Duration.ofSeconds(4);

    /** Telling why must not put off the exit for longer, even if the log's disk or terminal is stuck. */
    private static final Duration REPORT_TIME = Duration.ofSeconds(3);

    private static final Duration POLL = Duration.ofMillis(300);
    private static final int MOST_REPORT_TRIES = 3;

    private final Hosting hosting;
    private final HeapWatch heapWatch;
    private final AtomicBoolean exiting = new AtomicBoolean();

    /** The name of the module that is being stopped for filling the heap; empty while none is. */
    private volatile String stopping = "";

    public Supervisor(Hosting hosting) {
        this.hosting = hosting;
        ServerFailure.setHandler(this);
        heapWatch = new HeapWatch(this::onHeapFull);
    }

    private void onHeapFull() {
        long end = System.nanoTime() + RECOVERY_TIME.toNanos();
        stopHeapSuspect();
        do {
            LockSupport.parkNanos(POLL.toNanos());
            if (!HeapWatch.isFull()) {
                stopping = "";
                return;
            }
        } while (System.nanoTime() - end < 0);
        ServerFailure.exit("The heap stays full", null);
    }

    /** A method of its own, so that no variable keeps the module in memory afterwards. */
    private synchronized void stopHeapSuspect() {
        if (stopping.isEmpty()) {
            HeapSuspect.among(hosting.versions()).ifPresent(suspect -> {
                suspect.version().fail(suspect.evidence());
                hosting.reportSuspect(suspect.version().source().bundleId(), "it " + suspect.evidence() + ".");
                stopping = suspect.name();
            });
        }
    }

    /**
     * For the launcher's shutdown hook. Reflection gets around the deployer's stand-in for {@code System.exit}.
     *
     * @return whether a call of it, rather than a signal, is ending the process
     */
    public boolean reportExitCall() {
        for (Map.Entry<Thread, StackTraceElement[]> thread :
                Thread.getAllStackTraces().entrySet()) {
            if (Stacks.isExiting(thread.getValue())) {
                String reason = "The thread " + Printable.of(thread.getKey().getName()) + " called System.exit"
                        + Stacks.place(thread.getValue());
                Optional<ClassLoader> code = CodeOwner.of(thread.getKey()).map(CodeOwner::getParent);
                LOG.error("{}", explain(reason, code.orElse(null)));
                return true;
            }
        }
        return false;
    }

    @Override
    public void exit(String reason, @Nullable Class<?> suspect, @Nullable Throwable cause) {
        if (exiting.getAndSet(true)) {
            LockSupport.parkNanos(REPORT_TIME.toNanos());
            Runtime.getRuntime().halt(EXIT_STATUS);
        }
        try {
            new Thread(() -> exit(reason, suspect, cause), "simsa-halt").start();
        } catch (OutOfMemoryError noThread) {
            // The report goes on without a time limit.
        }
        try {
            for (int tries = 1; tries <= MOST_REPORT_TRIES && !report(reason, suspect, cause); tries++) {
                LockSupport.parkNanos(POLL.toNanos());
            }
        } finally {
            // Shutdown hooks would wait for the threads that are lost.
            Runtime.getRuntime().halt(EXIT_STATUS);
        }
    }

    /** False if there was no memory for it. */
    private boolean report(String reason, @Nullable Class<?> suspect, @Nullable Throwable cause) {
        try {
            if (cause instanceof OutOfMemoryError) {
                stopHeapSuspect();
            }
            ForeignFailure failure = cause == null ? null : ForeignFailure.of(cause);
            String text = explain(
                    failure == null ? reason : reason + " of " + failure,
                    suspect == null ? null : suspect.getClassLoader());
            LOG.error("{}", text, failure);
            // The log reaches the screen through a queue, which is not emptied before the halt.
            new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8).println("simsa: " + text);
            return true;
        } catch (OutOfMemoryError again) {
            return false;
        }
    }

    private String explain(String reason, @Nullable ClassLoader suspect) {
        String likely = stopping;
        if (suspect instanceof BundleReference reference) {
            Bundle bundle = reference.getBundle();
            hosting.reportSuspect(bundle.getBundleId(), "it ended the last run. " + reason + ".");
            likely = hosting.versions().stream()
                    .map(ModuleInstance::source)
                    .filter(source -> source.bundleId() == bundle.getBundleId())
                    .map(ModuleSource::name)
                    .findFirst()
                    .orElse(bundle.getLocation());
        }
        return reason + ", so the server exits. "
                + (likely.isEmpty()
                        ? "No module stands out as the cause."
                        : "The likely cause is the module " + Printable.of(likely)
                                + ", which the next start sets aside.");
    }

    @Override
    public void close() {
        heapWatch.close();
        ServerFailure.setHandler(null);
    }
}
