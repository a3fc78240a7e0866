package org.simsa.transport.connection;

import org.simsa.spi.DisconnectReason;
import org.simsa.transport.socket.PeerSocket;

/** Ends a connection's output in order, once all else has been handed to the socket. */
record OutputShutdown(Connection connection, PeerSocket socket, PausedInput input) {
    void begin() {
        Network network = connection.network();
        DisconnectReason refusal = connection.refusal();
        connection.excuseStall();
        if (refusal == null || !socket.isShakingHands()) {
            writeEnd();
        } else if (network.isSwamped()) {
            connection.abort(refusal);
        } else {
            // The peer can read why it is refused only after the handshake. Later, so that the refusal is encrypted
            // first.
            socket.afterHandshake(() -> network.thread().execute(this::writeEndIfOpen));
        }
    }

    private void writeEndIfOpen() {
        if (socket.isOpen()) {
            writeEnd();
        }
    }

    private void writeEnd() {
        socket.finishWriting(whole -> {
            connection.excuseStall();
            if (input.hasEnded() || !whole || connection.network().isSwamped()) {
                socket.close();
            } else {
                socket.shutdownOutput();
            }
        });
    }
}
