package org.simsa.transport.socket;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.util.NetUtil;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;
import org.simsa.transport.socket.ProxyHeader.Outcome;

class ProxyHeaderTest {
    private static final String IPV4 = "c0000201c000020200010002";
    private static final String IPV6 = "20010db8000000000000000000000001".repeat(2) + "00010002";
    private static final String UNIX =
            HexFormat.of().formatHex(("192.0.2.1" + "\0".repeat(99)).repeat(2).getBytes(ISO_8859_1));

    /** The visitor is empty if the header names nobody. */
    record Header(String name, String bytes, String visitor) {
        @Override
        public String toString() {
            return name;
        }
    }

    static final List<Header> VALID = List.of(
            new Header("TCP4", "PROXY TCP4 192.0.2.1 192.0.2.2 65535 1\r\n", "192.0.2.1"),
            new Header("port 0", "PROXY TCP4 192.0.2.1 192.0.2.2 0 0\r\n", "192.0.2.1"),
            new Header("TCP6", "PROXY TCP6 2001:DB8::1 ::1 1 2\r\n", "2001:db8::1"),
            new Header("mapped", "PROXY TCP6 ::ffff:192.0.2.1 ::ffff:192.0.2.2 1 2\r\n", "192.0.2.1"),
            new Header("UNKNOWN", "PROXY UNKNOWN\r\n", ""),
            new Header("longest", "PROXY UNKNOWN" + (" ffff" + ":ffff".repeat(7)).repeat(2) + " 65535 65535\r\n", ""),
            new Header("IPv4", binary("2111", IPV4), "192.0.2.1"),
            new Header("IPv6", binary("2121", IPV6), "2001:db8::1"),
            new Header("extensions", binary("2111", IPV4 + "0100026832" + "040000" + "ea000101"), "192.0.2.1"),
            new Header("TLS details", binary("2111", IPV4 + "2000090100000000" + "21000133"), "192.0.2.1"),
            new Header("LOCAL", binary("2000", ""), ""),
            new Header("LOCAL with addresses", binary("2011", IPV4), ""),
            new Header("UNSPEC", binary("2100", IPV4), ""),
            new Header("a socket whose path reads as an address", binary("2131", UNIX), ""),
            new Header("an unnamed socket", binary("2131", "00".repeat(216)), ""));

    static final List<String> INVALID = List.of(
            "PROXY TCP4 192.0.2.1 192.0.2.2 65536 1\r\n",
            "PROXY TCP4 2001:db8::1 ::1 1 2\r\n",
            "PROXY UDP4 192.0.2.1 192.0.2.2 1 2\r\n",
            "PROXY UNKNOWN " + "x".repeat(200),
            binary("2211", IPV4),
            binary("3111", IPV4),
            binary("2141", IPV4),
            binary("2121", IPV4));

    private static String binary(String kind, String rest) {
        String hex = "0d0a0d0a000d0a515549540a" + kind + "%04x".formatted(rest.length() / 2) + rest;
        return new String(HexFormat.of().parseHex(hex), ISO_8859_1);
    }

    private static final class Behind extends SimpleChannelInboundHandler<ByteBuf> {
        final List<Object> outcomes = new ArrayList<>();
        final StringBuilder stream = new StringBuilder();
        final EmbeddedChannel channel = new EmbeddedChannel(new ProxyHeader(), this);

        Behind read(String bytes, Random cuts) {
            for (int at = 0, end; at < bytes.length() && channel.isOpen(); at = end) {
                end = Math.min(bytes.length(), at + 1 + cuts.nextInt(cuts.nextBoolean() ? 4 : 300));
                channel.writeInbound(Unpooled.copiedBuffer(bytes.substring(at, end), ISO_8859_1));
            }
            return this;
        }

        @Override
        protected void channelRead0(ChannelHandlerContext context, ByteBuf bytes) {
            assertThat(outcomes).isNotEmpty();
            stream.append(bytes.toString(ISO_8859_1));
        }

        @Override
        public void userEventTriggered(ChannelHandlerContext context, Object outcome) {
            outcomes.add(outcome);
        }
    }

    @ParameterizedTest
    @FieldSource("VALID")
    void aHeaderGivesItsVisitorHoweverItIsCut(Header header) {
        for (int seed = 0; seed < 20; seed++) {
            Behind behind = new Behind().read(header.bytes() + "PROXY is data now", new Random(seed));
            assertThat(behind.outcomes)
                    .containsExactly(new Outcome(true, NetUtil.createInetAddressFromIpAddressString(header.visitor())));
            assertThat(behind.stream).hasToString("PROXY is data now");
            behind.channel.finishAndReleaseAll();
        }
    }

    @ParameterizedTest(name = "{index}")
    @FieldSource("INVALID")
    void nothingGetsPastAnInvalidHeader(String header) {
        Behind behind = new Behind().read(header + "data", new Random(1));
        behind.channel.finishAndReleaseAll();
        assertThat(behind.outcomes).containsOnly(new Outcome(false, null));
        assertThat(behind.stream).isEmpty();
    }

    @Test
    void aHeaderMayComeAsLateAsARetransmission() {
        Behind behind = new Behind();
        behind.channel.freezeTime();
        behind.channel.advanceTimeBy(3, TimeUnit.SECONDS);
        behind.channel.runScheduledPendingTasks();
        assertThat(behind.outcomes).isEmpty();
        behind.channel.advanceTimeBy(1, TimeUnit.SECONDS);
        behind.channel.runScheduledPendingTasks();
        assertThat(behind.outcomes).containsExactly(new Outcome(true, null));
    }

    @Property(seed = "107")
    void aDamagedHeaderHasOneOutcomeAtMost(@ForAll long seed) {
        Random random = new Random(seed);
        StringBuilder bytes =
                new StringBuilder(VALID.get(random.nextInt(VALID.size())).bytes()).append("data");
        for (int i = random.nextInt(3); i >= 0; i--) {
            int at = random.nextInt(bytes.length());
            char other = random.nextBoolean() ? (char) random.nextInt(256) : " \r\n:.%[0\0".charAt(random.nextInt(9));
            bytes.replace(at, at + random.nextInt(2), random.nextInt(4) == 0 ? "" : String.valueOf(other));
        }
        Behind behind = new Behind().read(bytes.toString(), random);
        behind.channel.finishAndReleaseAll();
        assertThat(behind.outcomes).hasSizeLessThan(2);
        assertThat(bytes).endsWith(behind.stream);
        if (behind.outcomes.contains(new Outcome(false, null))) {
            assertThat(behind.stream).isEmpty();
        }
    }
}
