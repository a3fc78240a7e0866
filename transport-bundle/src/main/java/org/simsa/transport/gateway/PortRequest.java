package org.simsa.transport.gateway;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.simsa.net.GatewayRequest;
import org.simsa.net.GatewaySession;
import org.simsa.net.WebRequest;
import org.simsa.net.WebResponse;
import org.simsa.spi.DisconnectReason;
import org.simsa.transport.http.Exchange;
import org.simsa.transport.http.ForeignResponses;

/** An HTTP exchange as a gateway sees it. */
record PortRequest(GatewayPort port, Exchange exchange) implements GatewayRequest {
    @Override
    public WebRequest request() {
        return exchange.request();
    }

    @Override
    public byte[] body() {
        return exchange.body();
    }

    @Override
    public boolean wantsWebSocket() {
        return exchange.wantsWebSocket();
    }

    @Override
    public Optional<GatewaySession> openPolling(String transport, Duration patience) {
        PollingSession session = new PollingSession(port, exchange, requireNonNull(transport), patience);
        Optional<DisconnectReason> refusal = port.network.admit(session);
        if (refusal.isPresent()) {
            port.network.recordEnd(session, refusal.get());
            port.network.forget(session);
            respond(WebResponse.text(503, refusal.get().sentence() + "\n"));
            return Optional.empty();
        }
        session.begin();
        return Optional.of(session);
    }

    @Override
    public Optional<GatewaySession> pollingSession(String id) {
        return Optional.ofNullable(port.pollingSessions.get(id));
    }

    @Override
    public void respond(WebResponse response) {
        exchange.respond(ForeignResponses.checked(response));
    }

    @Override
    public Optional<GatewaySession> openWebSocket(String transport) {
        requireNonNull(transport);
        exchange.upgrade(connection -> SocketSession.onWebSocket(port, connection));
        if (exchange.connection().conversation() instanceof SocketSession session) {
            session.join(transport);
            return Optional.of(session);
        }
        return Optional.empty();
    }

    @Override
    public void poll(GatewaySession session, String ticket, int mostMessages) {
        ((PollingSession) session).poll(exchange, requireNonNull(ticket), mostMessages);
    }

    @Override
    public void post(GatewaySession session, String ticket, List<byte[]> messages, WebResponse answer) {
        ((PollingSession) session)
                .post(exchange, requireNonNull(ticket), List.copyOf(messages), ForeignResponses.checked(answer));
    }

    @Override
    public void upgrade(GatewaySession session) {
        PollingSession polling = (PollingSession) requireNonNull(session);
        exchange.upgrade(connection -> new UpgradeConversation(port, connection, polling));
    }
}
