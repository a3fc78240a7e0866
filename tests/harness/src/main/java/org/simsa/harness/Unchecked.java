package org.simsa.harness;

import java.io.IOException;
import java.io.UncheckedIOException;

/** Input and output for callers that can do nothing about its failure but end the test. */
public final class Unchecked {
    /** Work with a result. */
    public interface Work<T> {
        T get() throws IOException;
    }

    /** Work without one. */
    public interface Step {
        void run() throws IOException;
    }

    private Unchecked() {}

    public static <T> T get(Work<T> work) {
        try {
            return work.get();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static void run(Step step) {
        get(() -> {
            step.run();
            return true;
        });
    }
}
