package org.simsa.transport.gateway;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.simsa.net.GatewaySession;
import org.simsa.spi.DisconnectReason;
import org.simsa.spi.routing.ClientSession;
import org.simsa.spi.routing.Refusal;
import org.simsa.transport.connection.Connection;
import org.simsa.transport.connection.Conversation;
import org.simsa.transport.connection.Framing;
import org.simsa.transport.connection.SocketClient;

/** A gateway's peer on plain TCP or a WebSocket. */
final class SocketSession extends SocketClient implements Conversation, GatewaySession {
    static final Framing WEBSOCKET = new Framing("", "", true);

    private static final Framing ONE_NUL = new Framing("", "\0", false);
    private static final Framing TWO_NULS = new Framing("", "\0\0", false);

    private final GatewayPort port;
    private final Connection connection;

    private final MessageCollector collector;
    private final Map<String, String> notes = new HashMap<>(2);
    private String transport = "";
    private String id = "";
    private @Nullable String exactReason;
    private boolean saidFarewell;

    /** What was passed on before the router accepted, which takes a moment in a cluster. Nothing is read meanwhile. */
    private @Nullable List<byte[]> early;

    private SocketSession(GatewayPort port, Connection connection, Framing framing) {
        super(connection, framing);
        this.port = port;
        this.connection = connection;

        this.collector = new MessageCollector(
                connection, framing != WEBSOCKET, message -> port.gateway().onMessage(this, message));
    }

    static SocketSession onStream(GatewayPort port, Connection connection) {
        return new SocketSession(port, connection, port.gateway().endingNuls == 2 ? TWO_NULS : ONE_NUL);
    }

    static SocketSession onWebSocket(GatewayPort port, Connection connection) {
        return new SocketSession(port, connection, WEBSOCKET);
    }

    /** Goes on where a polling session stopped. */
    void succeed(GatewaySession polling, ClientSession session) {
        id = polling.id();
        transport = polling.transport();
        notes.putAll(polling.notes());
        accepted(session);
    }

    @Override
    public void admitted() {
        port.gateway().onOpen(this);
    }

    @Override
    public void join(String chosen) {
        if (transport.isEmpty() && !connection.isEnding()) {
            transport = requireNonNull(chosen);
            early = new ArrayList<>();
            awaitRouter();
            port.join(this);
        }
    }

    @Override
    public void accepted(ClientSession accepted) {
        super.accepted(accepted);
        List<byte[]> waiting = early;
        early = null;
        if (waiting != null && !connection.isEnding()) {
            waiting.forEach(this::toModule);
        }
    }

    @Override
    public void toModule(byte[] message) {
        if (early != null) {
            early.add(requireNonNull(message));
        } else {
            send(message, 0, message.length);
        }
    }

    @Override
    public void probe(byte[] onAnswer) {
        byte[] message = onAnswer.clone();
        connection.liveness().probe(() -> {
            if (message.length > 0 && !connection.isEnding()) {
                port.gateway().onMessage(this, message);
            }
        });
    }

    @Override
    public void toPeer(byte[] message) {
        deliver(message, 0, message.length);
    }

    @Override
    public int read(byte[] data, int from, int to) {
        return collector.read(data, from, to);
    }

    @Override
    public void endOfMessage() {
        collector.endOfMessage();
    }

    @Override
    public void unreadable(String reason) {
        exactReason = reason;
        close(DisconnectReason.PROTOCOL_ERROR);
    }

    @Override
    public void refused(Refusal refusal) {
        exactReason = refusal.reason();
        closed(DisconnectReason.REFUSED);
    }

    @Override
    public void moduleFailed(String reason) {
        port.gateway().failureNotice(this, reason).ifPresent(this::toPeer);
    }

    @Override
    public void closed(DisconnectReason reason) {
        // The gateway may close the session again from within its farewell.
        if (saidFarewell) {
            return;
        }
        saidFarewell = true;
        port.gateway()
                .farewell(this, reason, Objects.requireNonNullElse(exactReason, reason.sentence()))
                .ifPresent(this::toPeer);
        connection.finish(reason);
    }

    @Override
    public long heldBytes() {
        return collector.heldBytes() + waitingBytes();
    }

    @Override
    public boolean usesEnvelopes() {
        return false;
    }

    @Override
    public String id() {
        if (id.isEmpty()) {
            id = port.newSessionId();
        }
        return id;
    }

    @Override
    public String transport() {
        return transport;
    }

    @Override
    public Map<String, String> notes() {
        return notes;
    }
}
