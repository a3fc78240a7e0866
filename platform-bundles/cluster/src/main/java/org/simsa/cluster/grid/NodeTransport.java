package org.simsa.cluster.grid;

import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Carries batches of bytes between nodes. A batch or its acknowledgement may be lost. */
public interface NodeTransport {
    /** The handler runs on a thread of the transport's, may block it, and says whether it took the batch. */
    void onNodeMessage(Predicate<byte[]> handler);

    /** Tells the callback, on any thread, whether the batch was taken. It does not block; leave the array unchanged. */
    void send(UUID to, byte[] batch, Consumer<Boolean> taken);
}
