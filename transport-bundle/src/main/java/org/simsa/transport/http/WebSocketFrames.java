package org.simsa.transport.http;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.websocketx.WebSocketCloseStatus;
import org.simsa.transport.connection.Connection;
import org.simsa.transport.wire.FrameLimits;
import org.simsa.transport.wire.WebSocketDecoder;

/** Turns a WebSocket's frames back into the bytes that a connection reads, and answers its pings. */
final class WebSocketFrames extends ChannelInboundHandlerAdapter implements WebSocketDecoder.Receiver {
    private static final int FINAL_PONG = 0x8a;
    private static final int FINAL_CLOSE = 0x88;
    private static final byte[] PING = {(byte) 0x89, 0};
    private static final byte[] NORMAL_CLOSE = closeFrame(WebSocketCloseStatus.NORMAL_CLOSURE.code());

    private final Connection connection;
    private final WebSocketDecoder decoder;

    private WebSocketFrames(Connection connection) {
        FrameLimits limits = connection.network().limits().frames();
        this.connection = connection;
        this.decoder = new WebSocketDecoder(this, (long) limits.payload() + limits.command());
    }

    static void install(Connection connection) {
        connection.addDecoder(new WebSocketFrames(connection));
        connection.setLastBytes(NORMAL_CLOSE);
        connection.liveness().pingWith(() -> connection.output().addBytes(PING, PING.length));
    }

    private static byte[] closeFrame(int code) {
        return new byte[] {(byte) FINAL_CLOSE, 2, (byte) (code >> 8), (byte) code};
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        connection.liveness().heard();
        connection.network().readInto(decoder::read, (ByteBuf) message);
        connection.charge();
    }

    @Override
    public void onData(byte[] bytes, int from, int to) {
        connection.receive(bytes, from, to);
    }

    @Override
    public void onEndOfMessage() {
        connection.endOfMessage();
    }

    @Override
    public void onPing(byte[] payload) {
        byte[] pong = new byte[2 + payload.length];
        pong[0] = (byte) FINAL_PONG;
        pong[1] = (byte) payload.length;
        System.arraycopy(payload, 0, pong, 2, payload.length);
        connection.output().addBytes(pong, pong.length);
    }

    @Override
    public void onPong() {
        connection.liveness().heardPong();
    }

    @Override
    public void onClose(int status) {
        if (status <= WebSocketCloseStatus.ENDPOINT_UNAVAILABLE.code()) {
            connection.conversation().peerIsLeaving();
        }
        if (status > 0) {
            connection.setLastBytes(closeFrame(status));
        }
        connection.closeAfterInput();
    }

    @Override
    public void onViolation(WebSocketCloseStatus status) {
        connection.setLastBytes(closeFrame(status.code()));
        String reason = status.equals(WebSocketCloseStatus.MESSAGE_TOO_BIG)
                ? "a WebSocket frame is larger than limit.payload allows"
                : "a WebSocket frame is not valid: " + status.reasonText();
        connection.conversation().unreadable(reason);
    }
}
