package org.simsa.runner.host;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.simsa.carrier.BinaryFields;
import org.simsa.carrier.Carrier;
import org.simsa.carrier.RelayOperation;
import org.simsa.spi.guard.Deadline;
import org.simsa.spi.replay.RecordingSink;
import org.simsa.spi.routing.RouterThread;

/** Sends a host's recordings to its server, which keeps them. Callable from any thread, unless a method says otherwise. */
final class CarriedRecordings implements RecordingSink {
    /** Well below the most that a server takes in one operation. */
    private static final int CHUNK_BYTES = 64 * 1024;

    /** How long a callback waits for its event to have left the process. */
    private static final long PATIENCE_MILLIS = 20;

    /** A server that reads more slowly than a module is recorded must not fill this process. */
    private static final long MOST_UNSENT_BYTES =
            Math.min(8 << 20, Runtime.getRuntime().maxMemory() / 16);

    private final AtomicInteger lastNumber = new AtomicInteger();
    private final AtomicLong queuedBytes = new AtomicLong();
    private final RouterThread thread;
    private final Supplier<Optional<Carrier>> carrier;
    private volatile List<String> wanted = List.of();
    private volatile long roomBytes;

    /** For the host's thread. */
    private final Map<Integer, Runnable> open = new HashMap<>();

    /** @param carrier is asked on that thread */
    CarriedRecordings(RouterThread thread, Supplier<Optional<Carrier>> carrier) {
        this.thread = thread;
        this.carrier = carrier;
    }

    /** For the host's thread. */
    void hear(RelayOperation op, long number, ByteBuffer in) {
        if (op == RelayOperation.RECORD_MODULES) {
            List<String> names = BinaryFields.list(in, BinaryFields::text);
            roomBytes = in.getLong();
            wanted = names;
        } else {
            Optional.ofNullable(open.remove((int) number)).ifPresent(Runnable::run);
        }
    }

    /** The carrier is gone, and the next may lead to a server that knows none of the parts. For the host's thread. */
    void detach() {
        wanted = List.of();
        List.copyOf(open.values()).forEach(Runnable::run);
        open.clear();
    }

    @Override
    public List<String> wanted() {
        return wanted;
    }

    @Override
    public long roomBytes() {
        return roomBytes;
    }

    @Override
    public Part begin(PartStart start, Runnable onLost) {
        int number = lastNumber.incrementAndGet() & Integer.MAX_VALUE;
        thread.execute(() -> carrier.get()
                .ifPresentOrElse(
                        to -> {
                            open.put(number, onLost);
                            to.say(RelayOperation.RECORD_BEGIN, number)
                                    .add(start.module())
                                    .add(start.room())
                                    .add(start.code())
                                    .add(start.headBytes());
                        },
                        onLost));
        return new Part() {
            @Override
            public void append(byte[] lines, int offset, int length, Progress progress) {
                CarriedRecordings.this.append(
                        number, Arrays.copyOfRange(lines, offset, offset + length), progress, onLost);
            }

            @Override
            public void end(boolean roomEnded) {
                thread.execute(() -> CarriedRecordings.this.end(number, roomEnded));
            }
        };
    }

    private void append(int number, byte[] text, Progress progress, Runnable onLost) {
        if (queuedBytes.get() > MOST_UNSENT_BYTES) {
            onLost.run();
            thread.execute(() -> end(number, false));
            return;
        }
        queuedBytes.addAndGet(text.length);
        CompletableFuture<Boolean> written = new CompletableFuture<>();
        thread.execute(() -> {
            queuedBytes.addAndGet(-text.length);
            carrier.get().filter(to -> open.containsKey(number)).ifPresent(to -> send(to, number, text, progress));
            if (progress == Progress.BEGUN) {
                // Behind the task that writes it.
                thread.execute(() -> written.complete(true));
            }
        });
        if (progress == Progress.BEGUN && !thread.isCurrent()) {
            Deadline.awaitEvenIfDebugging(written, Duration.ofMillis(PATIENCE_MILLIS));
        }
    }

    private void send(Carrier to, int number, byte[] text, Progress progress) {
        if (to.pendingBytes() > MOST_UNSENT_BYTES) {
            requireNonNull(open.get(number)).run();
            end(number, false);
            return;
        }
        int from = 0;
        do {
            int length = Math.min(CHUNK_BYTES, text.length - from);
            to.say(RelayOperation.RECORD_TEXT, number)
                    .add(from + length == text.length ? progress : Progress.UNDER_WAY)
                    .add(text, from, length);
            from += length;
        } while (from < text.length);
    }

    private void end(int number, boolean roomEnded) {
        if (open.remove(number) != null) {
            carrier.get()
                    .ifPresent(to -> to.say(RelayOperation.RECORD_END, number).add(roomEnded));
        }
    }
}
