package org.simsa.transport.http;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.websocketx.CloseWebSocketFrame;
import io.netty.handler.codec.http.websocketx.CorruptedWebSocketFrameException;
import io.netty.handler.codec.http.websocketx.PingWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PongWebSocketFrame;
import io.netty.handler.codec.http.websocketx.Utf8FrameValidator;
import io.netty.handler.codec.http.websocketx.WebSocket13FrameDecoder;
import io.netty.handler.codec.http.websocketx.WebSocketCloseStatus;
import io.netty.handler.codec.http.websocketx.WebSocketDecoderConfig;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import org.simsa.transport.connection.Connection;
import org.simsa.transport.wire.FrameLimits;

/** Turns a WebSocket's frames back into the bytes that a connection reads, and answers its pings. */
final class WebSocketFrames extends SimpleChannelInboundHandler<WebSocketFrame> {
    private static final int FINAL_PONG = 0x8a;
    private static final int FINAL_CLOSE = 0x88;
    private static final byte[] PING = {(byte) 0x89, 0};
    private static final byte[] NORMAL_CLOSE = closeFrame(WebSocketCloseStatus.NORMAL_CLOSURE.code());

    private final Connection connection;

    private WebSocketFrames(Connection connection) {
        this.connection = connection;
    }

    static void install(Connection connection) {
        FrameLimits limits = connection.network().limits().frames();
        WebSocketDecoderConfig config = WebSocketDecoderConfig.newBuilder()
                .maxFramePayloadLength(limits.payload() + limits.command())
                .closeOnProtocolViolation(false)
                .build();
        connection.addDecoder(new MeasuredDecoder(config, connection));
        connection.addDecoder(new Utf8FrameValidator(false));
        connection.addDecoder(new WebSocketFrames(connection));
        connection.setLastBytes(NORMAL_CLOSE);
        connection.liveness().pingWith(() -> connection.output().addBytes(PING, PING.length));
    }

    private static byte[] closeFrame(int code) {
        return new byte[] {(byte) FINAL_CLOSE, 2, (byte) (code >> 8), (byte) code};
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, WebSocketFrame frame) {
        if (frame instanceof PingWebSocketFrame) {
            int length = frame.content().readableBytes();
            byte[] pong = new byte[2 + length];
            pong[0] = (byte) FINAL_PONG;
            pong[1] = (byte) length;
            frame.content().readBytes(pong, 2, length);
            connection.output().addBytes(pong, pong.length);
        } else if (frame instanceof CloseWebSocketFrame close) {
            if (close.statusCode() <= WebSocketCloseStatus.ENDPOINT_UNAVAILABLE.code()) {
                connection.conversation().peerIsLeaving();
            }
            if (close.statusCode() > 0) {
                connection.setLastBytes(closeFrame(close.statusCode()));
            }
            connection.closeAfterInput();
        } else if (frame instanceof PongWebSocketFrame) {
            connection.liveness().heardPong();
        } else {
            context.fireChannelRead(frame.content().retain());
            if (frame.isFinalFragment()) {
                connection.endOfMessage();
            }
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        if (cause instanceof CorruptedWebSocketFrameException corrupt) {
            connection.setLastBytes(closeFrame(corrupt.closeStatus().code()));
            boolean tooBig = corrupt.closeStatus().equals(WebSocketCloseStatus.MESSAGE_TOO_BIG);
            connection
                    .conversation()
                    .unreadable(
                            tooBig
                                    ? "a WebSocket frame is larger than limit.payload allows"
                                    : "a WebSocket frame is not valid: "
                                            + corrupt.closeStatus().reasonText());
        } else {
            context.fireExceptionCaught(cause);
        }
    }

    /** Netty's decoder keeps a frame until it is whole, and that memory must count against its connection. */
    private static final class MeasuredDecoder extends WebSocket13FrameDecoder {
        private final Connection connection;

        MeasuredDecoder(WebSocketDecoderConfig config, Connection connection) {
            super(config);
            this.connection = connection;
        }

        @Override
        public void channelRead(ChannelHandlerContext context, Object message) throws Exception {
            connection.liveness().heard();
            int before = internalBuffer().capacity();
            super.channelRead(context, message);
            // A single byte keeps the whole buffer that it was read into.
            connection.setUndecodedBytes(internalBuffer().capacity());
            connection
                    .network()
                    .budget()
                    .noteGrowth(Math.max(0, internalBuffer().capacity() - before));
        }
    }
}
