package org.simsa.transport.gateway;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import org.simsa.spi.DisconnectReason;
import org.simsa.transport.connection.Connection;
import org.simsa.transport.connection.Conversation;

/** A connection on a port that serves both HTTP and plain TCP, until its first byte tells which it is. */
final class ProtocolDetector extends ChannelInboundHandlerAdapter implements Conversation {
    private final GatewayPort port;
    private final Connection connection;

    ProtocolDetector(GatewayPort port, Connection connection) {
        this.port = port;
        this.connection = connection;
    }

    @Override
    public void begin() {
        connection.addDecoder(this);
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        ByteBuf bytes = (ByteBuf) message;
        if (!bytes.isReadable() || connection.isEnding()) {
            bytes.release();
            return;
        }
        byte first = bytes.getByte(bytes.readerIndex());
        Conversation next =
                first >= 'A' && first <= 'Z' ? port.http(connection) : SocketSession.onStream(port, connection);
        connection.switchTo(next);
        next.begin();
        next.admitted();
        context.fireChannelRead(bytes);
        context.pipeline().remove(this);
    }

    @Override
    public int read(byte[] data, int from, int to) {
        throw new IllegalStateException("the first byte chooses another conversation");
    }

    @Override
    public void close(DisconnectReason reason) {
        connection.finish(reason);
    }

    @Override
    public long heldBytes() {
        return 0;
    }

    @Override
    public String toString() {
        return "a connection";
    }
}
