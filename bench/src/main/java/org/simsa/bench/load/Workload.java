package org.simsa.bench.load;

import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;

/** A workload with its connections open. Each call runs it for a while, and returns once every message has arrived. */
public interface Workload extends Closeable {
    /** Returns how many deliveries or round trips were made. */
    long run(Duration time) throws IOException;

    /** Opens a workload on a server. */
    interface Maker {
        Workload on(BenchProtocol protocol) throws IOException;
    }
}
