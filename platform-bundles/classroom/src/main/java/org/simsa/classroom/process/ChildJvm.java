package org.simsa.classroom.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UTFDataFormatException;
import java.net.ProtocolException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.simsa.classroom.files.StudentLog;
import org.simsa.common.child.ChildMessage;
import org.simsa.spi.guard.Deadline;

/** A running child JVM and the pipes to it. Nothing that it sends is trusted, and it can make no caller wait for long. */
final class ChildJvm {

    private static final int MOST_UNWRITTEN = 128;
    private static final String OUT_OF_MEMORY = "Terminating due to java.lang.OutOfMemoryError: ";

    private final ThreadPoolExecutor writer = ClassThreads.pool("writer", 1, MOST_UNWRITTEN);
    private final AtomicReference<String> reason = new AtomicReference<>("");
    private final CompletableFuture<String> ended = new CompletableFuture<>();
    private final Process process;
    private final long heap;
    private volatile CompletableFuture<Optional<ChildMessage>> answer = new CompletableFuture<>();

    ChildJvm(Process process, long heap) {
        this.process = process;
        this.heap = heap;
    }

    /**
     * @param messages gets all but the answers, and may block to slow the child down
     * @param lines gets its standard error, and may block likewise
     */
    void listen(long longestMessage, Consumer<ChildMessage> messages, Consumer<String> lines) {
        Thread errors = ClassThreads.named("output").newThread(() -> readLines(lines));
        errors.start();
        ClassThreads.named("reader")
                .newThread(() -> {
                    try {
                        readMessages(longestMessage, messages);
                    } finally {
                        finish(errors);
                    }
                })
                .start();
    }

    private void readMessages(long longest, Consumer<ChildMessage> messages) {
        try {
            while (true) {
                ChildMessage message = ChildMessage.readFrom(process.getInputStream(), longest);
                if (message.kind().equals("done")) {
                    answer.complete(Optional.of(message));
                } else {
                    messages.accept(message);
                }
            }
        } catch (ProtocolException | UTFDataFormatException e) {
            end("wrote something else than a message to the server's pipe (" + e.getMessage() + ")");
        } catch (IOException endOfPipe) {
            // The JVM is ending, and its status will say why.
        }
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
        writer.shutdown();
        ended.complete(reason.get());
        answer.complete(Optional.empty());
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

    /** Does not wait. */
    void send(ChildMessage message) {
        try {
            writer.execute(() -> {
                try {
                    message.writeTo(process.getOutputStream());
                } catch (IOException endOfPipe) {
                    // The reader notices that too.
                }
            });
        } catch (RejectedExecutionException full) {
            end("does not read the server's pipe");
        }
    }

    /**
     * For one thread at a time. Empty if the JVM has ended, as it does if it is late.
     *
     * @param lateness the {@link #ended} reason in that case
     */
    Optional<ChildMessage> ask(ChildMessage order, Duration limit, String lateness) {
        CompletableFuture<Optional<ChildMessage>> expected = new CompletableFuture<>();
        answer = expected;
        if (ended.isDone()) {
            return Optional.empty();
        }
        send(order);
        if (!Deadline.await(expected, limit)) {
            end(lateness);
            ended.join();
        }
        return expected.join();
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
    }

    /** Completes with the reason, once the process has gone and its last words have been read. */
    CompletableFuture<String> ended() {
        return ended;
    }

    ProcessHandle handle() {
        return process.toHandle();
    }
}
