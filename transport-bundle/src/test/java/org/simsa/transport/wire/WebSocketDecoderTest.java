package org.simsa.transport.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.websocketx.CloseWebSocketFrame;
import io.netty.handler.codec.http.websocketx.CorruptedWebSocketFrameException;
import io.netty.handler.codec.http.websocketx.PingWebSocketFrame;
import io.netty.handler.codec.http.websocketx.PongWebSocketFrame;
import io.netty.handler.codec.http.websocketx.Utf8FrameValidator;
import io.netty.handler.codec.http.websocketx.WebSocket13FrameDecoder;
import io.netty.handler.codec.http.websocketx.WebSocketCloseStatus;
import io.netty.handler.codec.http.websocketx.WebSocketDecoderConfig;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Compares the decoder with Netty's, for valid and damaged frames that arrive in any pieces. */
class WebSocketDecoderTest {
    private static final int LONGEST_FRAME = 70_000;
    private static final int[] KINDS = {0x81, 0x81, 0x81, 0x82, 0x01, 0x02, 0x00, 0x80, 0x80, 0x89, 0x8a, 0x88};
    private static final int[] SIZES = {0, 1, 2, 7, 8, 9, 30, 124, 125, 126, 127, 300};
    private static final int[] EDGE_BYTES = {
        0x41, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0, 0xc1, 0xc2, 0xdf, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xf5
    };

    @Property(seed = "22")
    void itHearsWhatNettyHears(@ForAll long seed) {
        Random random = new Random(seed);
        byte[] frames = frames(random);
        Heard ours = new Heard();
        WebSocketDecoder decoder = new WebSocketDecoder(ours, LONGEST_FRAME);
        byte[] overwritten = frames.clone();
        for (int at = 0, size; at < frames.length; at += size) {
            size = Math.min(frames.length - at, 1 + random.nextInt(random.nextBoolean() ? 5 : 4000));
            decoder.read(overwritten, at, at + size);
        }
        List<String> nettys = heardByNetty(frames);
        // Netty waits for the end of a frame before it checks the text, and damage may have moved that end away.
        if (!ours.events.equals(nettys)) {
            assertThat(ours.events)
                    .isEqualTo(Stream.concat(nettys.stream(), Stream.of("violation"))
                            .toList());
            assertThat(ours.status).isEqualTo(WebSocketCloseStatus.INVALID_PAYLOAD_DATA);
        }
    }

    @Example
    void aCloseReasonMustNotEndWithinACharacter() {
        byte[] frame = HexFormat.of().parseHex("88830000000003e8c3");
        Heard ours = new Heard();
        new WebSocketDecoder(ours, LONGEST_FRAME).read(frame.clone(), 0, frame.length);
        assertThat(ours.events).containsExactly("violation").isEqualTo(heardByNetty(frame));
    }

    @Property(tries = 20_000, seed = "22")
    void textIsWhatTheJdkCanDecode(@ForAll long seed) {
        Random random = new Random(seed);
        byte[] bytes = new byte[1 + random.nextInt(4)];
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = (byte) EDGE_BYTES[random.nextInt(EDGE_BYTES.length)];
        }
        assertThat(Utf8Check.isText(bytes, 0, bytes.length))
                .isEqualTo(Arrays.equals(new String(bytes, UTF_8).getBytes(UTF_8), bytes));
    }

    private static byte[] frames(Random random) {
        ByteBuf out = Unpooled.buffer();
        for (int count = 1 + random.nextInt(6); count > 0; count--) {
            int kind = KINDS[random.nextInt(KINDS.length)];
            int size = random.nextInt(100) == 0 ? 65_530 + random.nextInt(5000) : SIZES[random.nextInt(SIZES.length)];
            byte[] payload = Arrays.copyOf(
                    (random.nextBoolean() ? "plain text" : "aé€😀")
                            .repeat(1 + size / 10)
                            .getBytes(UTF_8),
                    size);
            if (kind == 0x88 && size >= 2) {
                ByteBuffer.wrap(payload).putShort((short) (995 + random.nextInt(25)));
            }
            out.writeByte(kind).writeByte(0x80 | (size > 0xffff ? 127 : Math.min(size, 126)));
            if (size > 0xffff) {
                out.writeLong(size);
            } else if (size >= 126) {
                out.writeShort(size);
            }
            int mask = out.writerIndex();
            out.writeInt(random.nextInt());
            for (int i = 0; i < size; i++) {
                out.writeByte(payload[i] ^ out.getByte(mask + i % 4));
            }
        }
        if (random.nextInt(3) == 0) {
            out.setByte(random.nextInt(Math.min(out.writerIndex(), 40)), random.nextInt());
        }
        // Completes any header that damage has made longer.
        return ByteBufUtil.getBytes(out.writeZero(14));
    }

    private static List<String> heardByNetty(byte[] frames) {
        Heard heard = new Heard();
        WebSocketDecoderConfig config = WebSocketDecoderConfig.newBuilder()
                .maxFramePayloadLength(LONGEST_FRAME)
                .closeOnProtocolViolation(false)
                .build();
        EmbeddedChannel channel =
                new EmbeddedChannel(new WebSocket13FrameDecoder(config), new Utf8FrameValidator(false), heard);
        channel.writeInbound(Unpooled.wrappedBuffer(frames));
        channel.finishAndReleaseAll();
        return heard.events;
    }

    /** Listens to either decoder, up to the first close or violation. */
    private static final class Heard extends SimpleChannelInboundHandler<WebSocketFrame>
            implements WebSocketDecoder.Receiver {
        final List<String> events = new ArrayList<>();
        WebSocketCloseStatus status;
        private final StringBuilder message = new StringBuilder();
        private boolean ended;

        private void note(String event, boolean last) {
            if (!ended) {
                events.add(event);
            }
            ended |= last;
        }

        @Override
        public void onData(byte[] bytes, int from, int to) {
            message.append(HexFormat.of().formatHex(bytes, from, to));
        }

        @Override
        public void onEndOfMessage() {
            note("message " + message, false);
            message.setLength(0);
        }

        @Override
        public void onPing(byte[] payload) {
            note("ping " + HexFormat.of().formatHex(payload), false);
        }

        @Override
        public void onPong() {
            note("pong", false);
        }

        @Override
        public void onClose(int code) {
            note("close " + code, true);
        }

        @Override
        public void onViolation(WebSocketCloseStatus why) {
            status = why;
            note("violation", true);
        }

        @Override
        protected void channelRead0(ChannelHandlerContext context, WebSocketFrame frame) {
            byte[] bytes = ByteBufUtil.getBytes(frame.content());
            if (frame instanceof PingWebSocketFrame) {
                onPing(bytes);
            } else if (frame instanceof PongWebSocketFrame) {
                onPong();
            } else if (frame instanceof CloseWebSocketFrame close) {
                // Netty lets a reason end within a character, but RFC 6455 asks for UTF-8.
                byte[] reason = Arrays.copyOfRange(bytes, Math.min(2, bytes.length), bytes.length);
                if (Arrays.equals(new String(reason, UTF_8).getBytes(UTF_8), reason)) {
                    onClose(close.statusCode());
                } else {
                    onViolation(WebSocketCloseStatus.INVALID_PAYLOAD_DATA);
                }
            } else {
                onData(bytes, 0, bytes.length);
                if (frame.isFinalFragment()) {
                    onEndOfMessage();
                }
            }
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            onViolation(((CorruptedWebSocketFrameException) cause).closeStatus());
        }
    }
}
