package org.simsa.bench.load;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Each client keeps a fixed number of requests in flight. */
abstract class RoundTrips implements Workload {
    final LoadGenerator generator;
    final List<LoadConnection> clients = new ArrayList<>();
    private final int inFlight;
    private boolean sending;
    private long outstanding;
    private long completed;

    RoundTrips(int inFlight, int payloadSize) throws IOException {
        this.generator = new LoadGenerator(payloadSize);
        this.inFlight = inFlight;
    }

    /** Queues the client's next request. */
    abstract void ask(LoadConnection client);

    final void answered(LoadConnection client) {
        completed++;
        if (sending) {
            ask(client);
        } else {
            outstanding--;
        }
    }

    @Override
    public long run(Duration time) throws IOException {
        long before = completed;
        long end = System.nanoTime() + time.toNanos();
        sending = true;
        sendFirstRequests();
        while (System.nanoTime() < end) {
            generator.turn();
        }
        finish();
        return completed - before;
    }

    /** Sends one round of requests and waits for it; returns the nanoseconds that took. */
    public long timeOneRound() throws IOException {
        long began = System.nanoTime();
        sendFirstRequests();
        finish();
        return System.nanoTime() - began;
    }

    private void sendFirstRequests() throws IOException {
        for (LoadConnection client : clients) {
            for (int i = 0; i < inFlight; i++) {
                ask(client);
            }
            outstanding += inFlight;
            client.flush();
        }
    }

    private void finish() throws IOException {
        sending = false;
        while (outstanding > 0) {
            generator.turn();
        }
    }

    @Override
    public void close() throws IOException {
        generator.close();
    }
}
