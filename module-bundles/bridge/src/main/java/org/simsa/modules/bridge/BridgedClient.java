package org.simsa.modules.bridge;

import java.io.EOFException;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.simsa.api.Client;
import org.simsa.api.Log;
import org.simsa.api.Message;
import org.simsa.client.Frame;
import org.simsa.client.FrameConnection;

/** Carries one client's messages to the far module and back, and connects again whenever the link breaks. */
final class BridgedClient {
    private static final int QUEUE_BYTES = 1024 * 1024;
    private static final int MESSAGE_OVERHEAD = 64;
    private static final long FIRST_RETRY_MILLIS = 100;
    private static final long LONGEST_RETRY_MILLIS = 10_000;

    /** How long a sender is held for a far server that is connected but behind, before its message is refused. */
    private static final long HOLD_MILLIS = 5000;

    private static final long GOODBYE_SECONDS = 30;

    private final Queue<Message> waiting = new ArrayDeque<>();
    final BridgeTarget target;
    private final Client client;
    private final String farName;
    private final Log log;
    private final BridgeMemory memory;

    /** Changed under the lock, and read without it to measure all bridged clients. */
    volatile long waitingBytes;

    private @Nullable FrameConnection connection;
    private boolean finished;
    private boolean gaveUpHolding;

    BridgedClient(BridgeTarget target, Client client, String farName, Log log, BridgeMemory memory) {
        this.memory = memory;
        this.target = target;
        this.client = client;
        this.farName = farName;
        this.log = log;
    }

    /** False if there is no memory for it. */
    boolean start() {
        if (!memory.admit(this)) {
            log.warn("Closed " + client + ". " + memory.share.refusal());
            return false;
        }
        inBackground(() -> {
            try {
                stayConnected();
            } finally {
                memory.forget(this);
            }
        });
        return true;
    }

    /** False if too much is already waiting. */
    synchronized boolean offer(Message message) {
        Message escaped = message.escaped();
        BooleanSupplier fits =
                () -> waitingBytes < QUEUE_BYTES && memory.share.take(escaped.length() + MESSAGE_OVERHEAD);
        // With nothing of its own waiting, no room is about to come free.
        awaitUpTo(HOLD_MILLIS, () -> connection == null || gaveUpHolding || waiting.isEmpty() || fits.getAsBoolean());
        gaveUpHolding = !fits.getAsBoolean();
        if (!gaveUpHolding) {
            waiting.add(escaped);
            waitingBytes += escaped.length() + MESSAGE_OVERHEAD;
            notifyAll();
        }
        return !gaveUpHolding;
    }

    /** What is waiting is still sent if the link is up, or is just coming up. */
    synchronized void finish() {
        finished = true;
        notifyAll();
        CompletableFuture.delayedExecutor(GOODBYE_SECONDS, TimeUnit.SECONDS).execute(() -> setConnection(null));
    }

    private void stayConnected() {
        long retry = FIRST_RETRY_MILLIS;
        do {
            long began = System.nanoTime();
            try {
                relay(target.join(farName));
            } catch (IOException failure) {
                // First, so that whatever is sent once the loss is known waits for the next link.
                setConnection(null);
                if (retry == FIRST_RETRY_MILLIS && !isFinished()) {
                    log.warn("Lost or cannot reach " + target + " for " + client + " (" + failure.getMessage()
                            + "); trying again");
                }
            }
            // Only a link that lasted earns a quick retry: a far module that accepts and then kicks must not be
            // hammered.
            boolean lasted = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - began) > 2 * LONGEST_RETRY_MILLIS;
            retry = lasted ? FIRST_RETRY_MILLIS : Math.min(2 * retry, LONGEST_RETRY_MILLIS);
        } while (rest(ThreadLocalRandom.current().nextLong(retry / 2, retry)));
    }

    private void relay(FrameConnection far) throws IOException {
        setConnection(far);
        inBackground(() -> writeTo(far));
        while (true) {
            passOnNext(far);
        }
    }

    private void passOnNext(FrameConnection far) throws IOException {
        AtomicBoolean hasPermit = new AtomicBoolean();
        Runnable onLarge = () -> {
            if (!hasPermit.getAndSet(true)) {
                memory.largeFrames.acquireUninterruptibly();
            }
        };
        try {
            Frame frame = far.read(onLarge).orElseThrow(() -> new EOFException("it closed the connection"));
            if (frame.tag().equals("_MSG")) {
                client.send(Message.of(frame.payload()));
            } else {
                log.warn(target + " told " + client + ": " + frame.text());
            }
        } catch (IllegalArgumentException notAllowedHere) {
            log.warn("Dropped a message from " + target + ": " + notAllowedHere.getMessage());
        } finally {
            if (hasPermit.get()) {
                memory.largeFrames.release();
            }
        }
    }

    private void writeTo(FrameConnection far) {
        try {
            for (Message message = next(far); message != null; message = next(far)) {
                far.writeMessage(message.bytes());
                if (isEmpty()) {
                    far.flush();
                }
            }
            far.finish();
        } catch (IOException broken) {
            far.close();
        }
    }

    private synchronized @Nullable Message next(FrameConnection far) {
        awaitUpTo(Long.MAX_VALUE, () -> !waiting.isEmpty() || finished || connection != far);
        Message message = connection == far ? waiting.poll() : null;
        if (message != null) {
            waitingBytes -= message.length() + MESSAGE_OVERHEAD;
            notifyAll();
        }
        return message;
    }

    private synchronized void setConnection(@Nullable FrameConnection next) {
        if (connection != null) {
            connection.close();
        }
        connection = next;
        notifyAll();
    }

    /** Returns whether to try again. */
    private synchronized boolean rest(long millis) {
        awaitUpTo(millis, () -> finished);
        return !finished;
    }

    private synchronized boolean isEmpty() {
        return waiting.isEmpty();
    }

    private synchronized boolean isFinished() {
        return finished;
    }

    private synchronized void awaitUpTo(long millis, BooleanSupplier condition) {
        long began = System.nanoTime();
        try {
            for (long left = millis;
                    left > 0 && !condition.getAsBoolean();
                    left = millis - TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - began)) {
                wait(left);
            }
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        }
    }

    private void inBackground(Runnable work) {
        Thread thread = new Thread(work, "bridge-" + client.id());
        thread.setDaemon(true);
        thread.start();
    }
}
