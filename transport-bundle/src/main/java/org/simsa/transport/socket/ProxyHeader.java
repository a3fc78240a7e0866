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
import io.netty.handler.codec.haproxy.HAProxyProxiedProtocol.AddressFamily;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads the PROXY protocol's header at the start of a trusted proxy's connection, in front of TLS. The header may be
 * absent, because other programs on the proxy's machine have the same address. Either way, the pipeline gets one {@link Outcome}.
 */
public final class ProxyHeader extends ByteToMessageDecoder {
    private static final byte[] TEXT_START = "PROXY ".getBytes(US_ASCII);
    private static final byte[] BINARY_START = "\r\n\r\n\0\r\nQUIT\n".getBytes(US_ASCII);
    private static final int MOST_EXTENSION_BYTES = 4096;
    private static final int LONGEST_TEXT = 107;
    private static final Pattern TEXT =
            Pattern.compile("PROXY (?:UNKNOWN.*|TCP([46]) (\\S+) (\\S+) (\\d{1,5}) (\\d{1,5}))", Pattern.DOTALL);

    /** Long enough for TCP to send a lost header again. No longer, as a client may be waiting for the server to speak. */
    private static final Duration PATIENCE = Duration.ofMillis(3500);

    /** @param visitor whose connection it is, if there was a header that names somebody */
    public record Outcome(boolean valid, @Nullable InetAddress visitor) {}

    private static final Outcome ABSENT = new Outcome(true, null);
    private static final Outcome INVALID = new Outcome(false, null);

    private boolean heard;
    private boolean refused;

    @Override
    public void channelActive(ChannelHandlerContext context) {
        context.fireChannelActive();
        Runnable giveUp = () -> {
            if (!heard && !context.isRemoved()) {
                conclude(context, ABSENT);
            }
        };
        context.executor().schedule(giveUp, PATIENCE.toNanos(), TimeUnit.NANOSECONDS);
    }

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
        heard = true;
        if (refused) {
            in.skipBytes(in.readableBytes());
        } else if (mayStartWith(in, TEXT_START)) {
            readText(context, in);
        } else if (!mayStartWith(in, BINARY_START)) {
            conclude(context, ABSENT);
        } else if (in.readableBytes() >= BINARY_START.length) {
            context.pipeline().addAfter(context.name(), null, new Visitor());
            context.pipeline().replace(this, null, new HAProxyMessageDecoder(MOST_EXTENSION_BYTES));
        }
    }

    /** Netty's decoder would refuse the port 0, which the protocol allows. */
    private void readText(ChannelHandlerContext context, ByteBuf in) {
        String start = in.toString(in.readerIndex(), Math.min(in.readableBytes(), LONGEST_TEXT), US_ASCII);
        int end = start.indexOf("\r\n");
        if (end >= 0) {
            in.skipBytes(end + 2);
            conclude(context, outcomeOf(start.substring(0, end)));
        } else if (start.length() == LONGEST_TEXT) {
            conclude(context, INVALID);
        }
    }

    private static Outcome outcomeOf(String line) {
        Matcher words = TEXT.matcher(line);
        if (!words.matches()) {
            return INVALID;
        }
        if (words.group(1) == null) {
            return ABSENT;
        }
        Predicate<String> isAddress =
                words.group(1).equals("4") ? NetUtil::isValidIpV4Address : NetUtil::isValidIpV6Address;
        boolean valid = isAddress.test(words.group(2))
                && isAddress.test(words.group(3))
                && Math.max(Integer.parseInt(words.group(4)), Integer.parseInt(words.group(5))) <= 0xffff;
        return valid ? new Outcome(true, NetUtil.createInetAddressFromIpAddressString(words.group(2))) : INVALID;
    }

    private void conclude(ChannelHandlerContext context, Outcome outcome) {
        refused = !outcome.valid();
        context.fireUserEventTriggered(outcome);
        if (outcome.valid()) {
            context.pipeline().remove(this);
        }
    }

    private static boolean mayStartWith(ByteBuf in, byte[] start) {
        int length = Math.min(in.readableBytes(), start.length);
        return ByteBufUtil.equals(in, in.readerIndex(), Unpooled.wrappedBuffer(start), 0, length);
    }

    private static final class Visitor extends SimpleChannelInboundHandler<HAProxyMessage> {
        @Override
        protected void channelRead0(ChannelHandlerContext context, HAProxyMessage header) {
            // A health check names nobody, and a Unix socket's path is no address, whatever it reads as.
            InetAddress visitor =
                    header.sourceAddress() == null || header.proxiedProtocol().addressFamily() == AddressFamily.AF_UNIX
                            ? null
                            : NetUtil.createInetAddressFromIpAddressString(header.sourceAddress());
            context.fireUserEventTriggered(new Outcome(true, visitor));
            context.pipeline().remove(this);
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            if (cause instanceof DecoderException) {
                context.fireUserEventTriggered(INVALID);
            } else {
                context.fireExceptionCaught(cause);
            }
        }
    }
}
