package org.simsa.carrier;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import org.simsa.spi.routing.RouterThread;

/** A carrier's way over the standard input and output of a child process. */
public record Pipes(OutputStream out, Executor writer, RouterThread thread, Consumer<String> onFault)
        implements Carrier.Transport {
    private static final int READ_BYTES = 64 * 1024;

    @Override
    public void write(byte[] batch, Runnable written) {
        writer.execute(() -> {
            try {
                // In pieces, since the JDK first copies each to memory outside the heap.
                for (int from = 0; from < batch.length; from += READ_BYTES) {
                    out.write(batch, from, Math.min(READ_BYTES, batch.length - from));
                }
                out.flush();
            } catch (IOException endOfPipe) {
                // The reader notices that too.
            }
            thread.execute(written);
        });
    }

    @Override
    public void fail(String reason) {
        onFault.accept(reason);
    }

    /** Returns when the stream ends. It reads on only when the carrier's thread has dealt with what came before. */
    public static void pump(InputStream in, Carrier carrier) {
        byte[] buffer = new byte[READ_BYTES];
        try {
            for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                int length = count;
                CompletableFuture.runAsync(() -> carrier.receive(buffer, 0, length), carrier.thread())
                        .join();
            }
        } catch (IOException | RejectedExecutionException ended) {
            // The other process has gone, or this one is going.
        }
    }
}
