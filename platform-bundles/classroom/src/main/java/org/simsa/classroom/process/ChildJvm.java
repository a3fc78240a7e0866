package org.simsa.classroom.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.simsa.carrier.Carrier;
import org.simsa.carrier.Pipes;
import org.simsa.classroom.data.StudentLog;
import org.simsa.spi.Printable;
import org.simsa.spi.guard.Deadline;
import org.simsa.spi.routing.RouterThread;

/** A running child JVM and the pipes to it. Nothing that it sends is trusted, and it can make no caller wait for long. */
final class ChildJvm {

    private static final String OUT_OF_MEMORY = "Terminating due to java.lang.OutOfMemoryError: ";

    private final ThreadPoolExecutor writer = ClassThreads.pool("writer", 1, 1);
    private final AtomicReference<String> reason = new AtomicReference<>("");
    private final CompletableFuture<String> ended = new CompletableFuture<>();
    private final Process process;
    private final long heap;
    private final Carrier carrier;

    /** @param largest the most bytes of one message from it */
    ChildJvm(Process process, long heap, RouterThread thread, LongSupplier largest) {
        this.process = process;
        this.heap = heap;
        this.carrier =
                new Carrier(thread, new Pipes(process.getOutputStream(), writer, thread, this::endSoon), largest);
    }

    Carrier carrier() {
        return carrier;
    }

    /**
     * @param subject what to call it in the sentence with which its orders fail once it has ended
     * @param lines gets its standard error, and may block to slow the child down
     * @param onGone runs on the carrier's thread as soon as nothing more can come
     */
    void listen(String subject, Consumer<String> lines, Runnable onGone) {
        Thread errors = ClassThreads.named("output").newThread(() -> readLines(lines));
        errors.start();
        ClassThreads.named("reader")
                .newThread(() -> {
                    try {
                        Pipes.pump(process.getInputStream(), carrier);
                        CompletableFuture.runAsync(onGone, carrier.thread()).join();
                    } finally {
                        finish(errors);
                        carrier.orders().end(subject + " " + reason.get() + ".");
                    }
                })
                .start();
    }

    private void finish(Thread errors) {
        try {
            if (!process.waitFor(2, TimeUnit.SECONDS)) {
                end("closed the server's pipe");
            }
            int status = process.waitFor();
            errors.join(2000);
            blame("ended with status " + status + ", as after System.exit, Runtime.halt or a crash");
        } catch (InterruptedException e) {
            end("was given up");
        }
        ended.complete(reason.get());
    }

    private void readLines(Consumer<String> lines) {
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        try (InputStream in = process.getErrorStream()) {
            for (int b = in.read(); b >= 0; b = in.read()) {
                if (b == '\n') {
                    take(line.toString(UTF_8), lines);
                    line.reset();
                } else if (line.size() < 4 * StudentLog.LONGEST_LINE && b != '\r') {
                    line.write(b);
                }
            }
        } catch (IOException endOfPipe) {
            // There is no more to read.
        }
    }

    private void take(String line, Consumer<String> lines) {
        if (line.startsWith(OUT_OF_MEMORY)) {
            String kind = line.substring(OUT_OF_MEMORY.length());
            blame("ran out of memory (OutOfMemoryError: " + kind + "; the heap has " + (heap >> 20) + " MiB)");
        } else {
            lines.accept(line);
        }
    }

    /**
     * Its orders, which end it if they take too long.
     *
     * @param lateness the {@link #ended} reason in that case
     */
    <T> T orders(Class<T> type, Duration limit, String lateness) {
        return carrier.orders().of(type, answer -> {
            if (!Deadline.await(answer, limit)) {
                end(lateness);
            }
        });
    }

    /** For the carrier's thread, which must not wait for the system's list of processes. */
    private void endSoon(String why) {
        blame(Printable.of(why));
        ClassThreads.named("ender").newThread(() -> end(why)).start();
    }

    /** Notes why it is about to end, unless a reason is known already. */
    void blame(String why) {
        reason.compareAndSet("", why);
    }

    /** Kills it and whatever it has started. The reason follows the words "the JVM". */
    void end(String why) {
        blame(why);
        List<ProcessHandle> started = process.descendants().toList();
        process.toHandle().destroyForcibly();
        started.forEach(ProcessHandle::destroyForcibly);
        ClassThreads.named("ender").newThread(this::closeInput).start();
    }

    /** A sandbox that was just being set up can escape the kill. Its JVM halts at the end of its input. */
    private void closeInput() {
        try {
            process.getOutputStream().close();
        } catch (IOException gone) {
            // Nobody reads it any more.
        }
    }

    /** Completes with the reason, once the process has gone and its last words have been read. */
    CompletableFuture<String> ended() {
        return ended;
    }

    ProcessHandle handle() {
        return process.toHandle();
    }
}
