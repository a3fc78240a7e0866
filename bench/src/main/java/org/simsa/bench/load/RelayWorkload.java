package org.simsa.bench.load;

import java.io.IOException;

/** Requests that the service sends back. */
public final class RelayWorkload extends RoundTrips {
    private final BenchProtocol.Envelope request;

    public RelayWorkload(BenchProtocol protocol, int clientCount, int inFlight, int payloadSize) throws IOException {
        super(inFlight, payloadSize);
        this.request = protocol.request(payloadSize);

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
        answered(client);
    }

    @Override
    void ask(LoadConnection client) {
        generator.send(client, request);
    }
}
