package org.simsa.transport.connection;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.haproxy.HAProxyMessage;
import io.netty.handler.codec.haproxy.HAProxyMessageDecoder;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import org.simsa.spi.DisconnectReason;

/**
 * Reads the PROXY protocol's header at the start of a trusted proxy's connection, in front of TLS. The header may be
 * absent, because other programs on the proxy's machine have the same address. The conversation is admitted afterwards.
 */
public final class ProxyHeader extends ByteToMessageDecoder {
    private static final byte[] TEXT_START = "PROXY ".getBytes(US_ASCII);
    private static final byte[] BINARY_START = "\r\n\r\n\0\r\nQUIT\n".getBytes(US_ASCII);
    private static final int MOST_EXTENSION_BYTES = 4096;

    /** A proxy writes its header at once, whereas a client may be waiting for the server to speak. */
    private static final Duration PATIENCE = Duration.ofSeconds(2);

    private final Connection connection;
    private boolean heard;

    public ProxyHeader(Connection connection) {
        this.connection = connection;
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
        context.fireChannelActive();
        connection.network().thread().schedule(PATIENCE, () -> {
            if (!heard && !context.isRemoved()) {
                goOn();
                context.pipeline().remove(this);
            }
        });
    }

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
        heard = true;
        if (!mayStartWith(in, TEXT_START) && !mayStartWith(in, BINARY_START)) {
            goOn();
            context.pipeline().remove(this);
        } else if (in.readableBytes() >= BINARY_START.length) {
            context.pipeline().addAfter(context.name(), null, new Visitor());
            context.pipeline().replace(this, null, new HAProxyMessageDecoder(MOST_EXTENSION_BYTES));
        }
    }

    private static boolean mayStartWith(ByteBuf in, byte[] start) {
        int length = Math.min(in.readableBytes(), start.length);
        return ByteBufUtil.equals(in, in.readerIndex(), Unpooled.wrappedBuffer(start), 0, length);
    }

    private void goOn() {
        if (connection.refusal() == null && !connection.isEnding()) {
            connection.conversation().admitted();
        }
    }

    private final class Visitor extends SimpleChannelInboundHandler<HAProxyMessage> {
        @Override
        protected void channelRead0(ChannelHandlerContext context, HAProxyMessage header) {
            context.pipeline().remove(this);
            // A health check names nobody.
            InetAddress visitor = header.sourceAddress() == null
                    ? null
                    : NetUtil.createInetAddressFromIpAddressString(header.sourceAddress());
            if (visitor != null && !connection.network().forward(connection, visitor)) {
                connection.close(DisconnectReason.TOO_MANY_FROM_ADDRESS);
            }
            goOn();
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            if (cause instanceof DecoderException) {
                connection.abort(DisconnectReason.BAD_PROXY_HEADER);
            } else {
                context.fireExceptionCaught(cause);
            }
        }
    }
}
