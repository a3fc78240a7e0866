package org.simsa.bench.websocket;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import org.simsa.bench.load.BenchProtocol;
import org.simsa.bench.load.LoadConnection;
import org.simsa.bench.load.WebSocketLoadConnection;

/**
 * Echo and broadcast over WebSocket, where the service is one more client.
 *
 * @param mids of SIMSA's modules by name, or empty for a server that has a path for each and no envelope
 */
record WebSocketProtocol(int port, @Nullable SSLContext trust, Map<String, Integer> mids) implements BenchProtocol {
    private static final AtomicInteger CLIENTS = new AtomicInteger();

    @Override
    public LoadConnection service(boolean forRequests) throws IOException {
        return client(-1, !forRequests);
    }

    @Override
    public LoadConnection client(int number, boolean hearsPublished) throws IOException {
        if (mids.isEmpty()) {
            return new WebSocketLoadConnection(port, trust, hearsPublished ? "/room" : "/echo", false, 0);
        }
        WebSocketLoadConnection link = new WebSocketLoadConnection(port, trust, "/simsa", false, "<_MSG>".length());
        String connect = "<CONNECT><NAME>client" + CLIENTS.incrementAndGet() + "</NAME><MID>"
                + mids.get(hearsPublished ? "Room" : "Echo") + "</MID></CONNECT>";
        link.exchange(connect.getBytes(UTF_8), "</CONACK>\r\n");
        return link;
    }

    @Override
    public Envelope publication(int payloadSize) {
        return request(payloadSize);
    }

    @Override
    public Envelope request(int payloadSize) {
        return mids.isEmpty() ? Envelope.of("", "") : Envelope.of("<_MSG>", "</_MSG>");
    }

    @Override
    public Envelope reply(int client, int payloadSize) {
        return request(payloadSize);
    }
}
