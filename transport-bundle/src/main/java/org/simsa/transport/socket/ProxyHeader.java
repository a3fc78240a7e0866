package org.simsa.transport.socket;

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
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Reads the PROXY protocol's header at the start of a trusted proxy's connection, in front of TLS. The header may be
 * absent, because other programs on the proxy's machine have the same address. Either way, the pipeline gets one {@link Outcome}.
 */
public final class ProxyHeader extends ByteToMessageDecoder {
    private static final byte[] TEXT_START = "PROXY ".getBytes(US_ASCII);
    private static final byte[] BINARY_START = "\r\n\r\n\0\r\nQUIT\n".getBytes(US_ASCII);
    private static final int MOST_EXTENSION_BYTES = 4096;

    /** A proxy writes its header at once, whereas a client may be waiting for the server to speak. */
    private static final Duration PATIENCE = Duration.ofSeconds(2);

    /** @param visitor whose connection it is, if there was a header that names somebody */
    public record Outcome(boolean valid, @Nullable InetAddress visitor) {}

    private static final Outcome ABSENT = new Outcome(true, null);

    private boolean heard;

    @Override
    public void channelActive(ChannelHandlerContext context) {
        context.fireChannelActive();
        Runnable giveUp = () -> {
            if (!heard && !context.isRemoved()) {
                context.fireUserEventTriggered(ABSENT);
                context.pipeline().remove(this);
            }
        };
        context.executor().schedule(giveUp, PATIENCE.toNanos(), TimeUnit.NANOSECONDS);
    }

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
        heard = true;
        if (!mayStartWith(in, TEXT_START) && !mayStartWith(in, BINARY_START)) {
            context.fireUserEventTriggered(ABSENT);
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

    private static final class Visitor extends SimpleChannelInboundHandler<HAProxyMessage> {
        @Override
        protected void channelRead0(ChannelHandlerContext context, HAProxyMessage header) {
            // A health check names nobody.
            InetAddress visitor = header.sourceAddress() == null
                    ? null
                    : NetUtil.createInetAddressFromIpAddressString(header.sourceAddress());
            context.fireUserEventTriggered(new Outcome(true, visitor));
            context.pipeline().remove(this);
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            if (cause instanceof DecoderException) {
                context.fireUserEventTriggered(new Outcome(false, null));
            } else {
                context.fireExceptionCaught(cause);
            }
        }
    }
}
