package org.simsa.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.util.function.BooleanSupplier;

/** Collects what a process prints. Beyond 16 million characters the older half is dropped. */
public final class Transcript {
    private static final int MAX_LENGTH = 16_000_000;

    private final StringBuilder text = new StringBuilder();
    private boolean ended;

    public Transcript(InputStream stream) {
        Background.start("transcript", () -> collect(stream));
    }

    private void collect(InputStream stream) {
        char[] buffer = new char[8192];
        try (Reader reader = new InputStreamReader(stream, UTF_8)) {
            for (int count = reader.read(buffer); count >= 0; count = reader.read(buffer)) {
                append(new String(buffer, 0, count), false);
            }
        } catch (IOException e) {
            // Killing a process closes its streams.
        }
        append("", true);
    }

    private synchronized void append(String more, boolean last) {
        if (text.length() > MAX_LENGTH) {
            text.delete(0, MAX_LENGTH / 2);
        }
        text.append(more);
        ended = last;
        notifyAll();
    }

    public synchronized String soFar() {
        return text.toString();
    }

    /**
     * Waits until this text has been printed.
     *
     * @throws IllegalStateException if the stream ends first, or a minute passes
     */
    public synchronized void await(String expected) {
        waitUntil(() -> text.indexOf(expected) >= 0);
        if (text.indexOf(expected) < 0) {
            throw new IllegalStateException("'" + expected + "' was not printed. The output was:\n" + text);
        }
    }

    /** Waits for the end of the stream. */
    public synchronized String whole() {
        waitUntil(() -> false);
        return soFar();
    }

    private void waitUntil(BooleanSupplier condition) {
        long deadline = System.nanoTime() + Simsa.PATIENCE.toNanos();
        try {
            while (!ended && !condition.getAsBoolean() && System.nanoTime() < deadline) {
                wait(1000);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
