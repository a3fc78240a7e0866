package org.simsa.transport.gateway;

import java.util.concurrent.TimeUnit;
import org.simsa.net.GatewayUpgrade;
import org.simsa.spi.DisconnectReason;
import org.simsa.transport.connection.Connection;
import org.simsa.transport.connection.Conversation;

/** A WebSocket while the gateway decides whether it takes over a polling session. */
final class UpgradeConversation implements Conversation, GatewayUpgrade {
    /** As long as Engine.IO allows. Meanwhile the session's polls may be answered at once, which keeps its peer busy. */
    private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(10);

    private final GatewayPort port;
    private final Connection connection;
    private final PollingSession polling;

    private final MessageCollector collector;
    private final long began;

    UpgradeConversation(GatewayPort port, Connection connection, PollingSession polling) {
        this.port = port;
        this.connection = connection;
        this.polling = polling;

        this.began = connection.network().now();
        this.collector = new MessageCollector(
                connection, false, message -> port.gateway().onUpgradeMessage(this, message));
    }

    @Override
    public void reply(byte[] message) {
        connection.output().add(SocketSession.WEBSOCKET, message, 0, message.length);
    }

    @Override
    public void releasePolls() {
        polling.setAnswersAtOnce(true);
    }

    @Override
    public void complete() {
        SocketSession socket = SocketSession.onWebSocket(port, connection);
        if (polling.moveTo(socket)) {
            connection.switchTo(socket);
        } else {
            fail();
        }
    }

    @Override
    public void fail() {
        // Through the connection, which a completed upgrade has handed to the session.
        connection.close(DisconnectReason.REFUSED);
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
    public void tick(long silentNanos) {
        if (polling.hasEnded() || connection.network().hasPassed(began, PATIENCE_NANOS)) {
            fail();
        }
    }

    @Override
    public void close(DisconnectReason reason) {
        polling.setAnswersAtOnce(false);
        connection.finish(reason);
    }

    @Override
    public long heldBytes() {
        return collector.heldBytes();
    }

    @Override
    public String toString() {
        return "a WebSocket upgrade";
    }
}
