package org.simsa.bench.load;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Each client keeps a fixed number of requests in flight, and the service sends each one back. */
public final class RelayWorkload implements Workload {
    private final LoadGenerator generator;
    private final List<LoadConnection> clients = new ArrayList<>();
    private final BenchProtocol.Envelope request;
    private final int inFlight;
    private boolean sending;
    private long outstanding;
    private long completed;

    public RelayWorkload(BenchProtocol protocol, int clientCount, int inFlight, int payloadSize) throws IOException {
        this.generator = new LoadGenerator(payloadSize);
        this.request = protocol.request(payloadSize);
        this.inFlight = inFlight;
        BenchProtocol.Envelope[] replies = new BenchProtocol.Envelope[clientCount];
        generator.watch(
                protocol.service(true),
                (service, bytes, start) ->
                        service.add(replies[LoadGenerator.clientOf(bytes, start)], bytes, start, payloadSize));
        for (int i = 0; i < clientCount; i++) {
            LoadConnection client = generator.watch(protocol.client(i, false), this::onReply);
            client.number = i;
            clients.add(client);
            replies[i] = protocol.reply(i, payloadSize);
        }
    }

    private void onReply(LoadConnection client, byte[] bytes, int start) {
        LoadGenerator.check(client, bytes, start);
        completed++;
        if (sending) {
            generator.send(client, request);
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
                generator.send(client, request);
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
