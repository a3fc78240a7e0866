package org.simsa.transport.connection;

import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.socket.DuplexChannel;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.DisconnectReason;

/** Ends a connection's output in order, once all else has been handed to the socket. */
record OutputShutdown(Connection connection, @Nullable MeasuredTls tls, PausedInput input) {
    void begin() {
        Network network = connection.network();
        DisconnectReason refusal = connection.refusal();
        connection.excuseStall();
        if (tls == null || refusal == null || tls.handshakeFuture().isDone()) {
            writeEnd();
        } else if (network.isSwamped()) {
            connection.abort(refusal);
        } else {
            // The peer can read why it is refused only after the handshake. Later, so that the refusal is encrypted
            // first.
            tls.handshakeFuture().addListener(done -> network.thread().execute(this::writeEndIfOpen));
        }
    }

    private void writeEndIfOpen() {
        if (connection.channel().isOpen()) {
            writeEnd();
        }
    }

    private void writeEnd() {
        DuplexChannel channel = connection.channel();
        ChannelFuture written = tls != null ? tls.closeOutbound() : channel.writeAndFlush(Unpooled.EMPTY_BUFFER);
        written.addListener(done -> {
            connection.excuseStall();
            if (input.hasEnded() || !done.isSuccess() || connection.network().isSwamped()) {
                channel.close();
            } else {
                channel.shutdownOutput();
            }
        });
    }
}
