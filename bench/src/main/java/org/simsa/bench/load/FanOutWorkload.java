package org.simsa.bench.load;

import java.io.IOException;
import java.time.Duration;

/** The service publishes to all clients, staying a fixed number of messages ahead of the slowest. */
public final class FanOutWorkload implements Workload {
    private final LoadGenerator generator;
    private final LoadConnection service;
    private final LoadConnection[] clients;
    private final BenchProtocol.Envelope envelope;
    private final int ahead;
    private int laggard;
    private long least;

    public FanOutWorkload(BenchProtocol protocol, int clientCount, int ahead, int payloadSize) throws IOException {
        this.generator = new LoadGenerator(payloadSize);
        this.service = generator.watch(protocol.service(false), LoadGenerator::check);
        this.envelope = protocol.publication(payloadSize);
        this.clients = new LoadConnection[clientCount];
        this.ahead = ahead;
        for (int i = 0; i < clientCount; i++) {
            clients[i] = generator.watch(protocol.client(i, true), LoadGenerator::check);
            clients[i].number = i;
        }
    }

    @Override
    public long run(Duration time) throws IOException {
        long first = service.sent;
        long end = System.nanoTime() + time.toNanos();
        while (System.nanoTime() < end) {
            for (long limit = slowest() + ahead; service.sent < limit; ) {
                generator.send(service, envelope);
            }
            service.flush();
            generator.turn();
        }
        while (slowest() < service.sent) {
            generator.turn();
        }
        return (service.sent - first) * clients.length;
    }

    private long slowest() {
        // Until the client that was slowest has moved on, the others need no look.
        if (clients[laggard].received > least) {
            least = Long.MAX_VALUE;
            for (int i = 0; i < clients.length; i++) {
                if (clients[i].received <= least) {
                    least = clients[i].received;
                    laggard = i;
                }
            }
        }
        return least;
    }

    @Override
    public void close() throws IOException {
        generator.close();
    }
}
