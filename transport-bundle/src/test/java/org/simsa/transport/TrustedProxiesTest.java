package org.simsa.transport;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.simsa.spi.settings.Settings;
import org.simsa.transport.connection.TransportLimits;
import org.simsa.transport.connection.TrustedProxies;

class TrustedProxiesTest {
    private static final TrustedProxies PRIVATE = trusting("10.0.0.0/8");

    private static TrustedProxies trusting(String ranges) {
        return TransportLimits.of(new Settings(Map.of("http.proxies", ranges))).proxies();
    }

    private static InetAddress address(String text) {
        return NetUtil.createInetAddressFromIpAddressString(text);
    }

    @Property(seed = "18")
    void aRangeHoldsTheAddressesThatShareItsFirstBits(@ForAll long seed) throws UnknownHostException {
        Random random = new Random(seed);
        byte[] bytes = new byte[random.nextBoolean() ? 4 : 16];
        random.nextBytes(bytes);
        if (random.nextInt(4) == 0) {
            bytes = new byte[bytes.length];
            bytes[0] = (byte) (0xff00 >> random.nextInt(9));
        }
        int bits = random.nextInt(8 * bytes.length + 1);
        InetAddress first = InetAddress.getByAddress(bytes);
        TrustedProxies proxies = trusting(first.getHostAddress() + "/" + bits);
        int flipped = random.nextInt(8 * bytes.length);
        bytes[flipped / 8] ^= (byte) (0x80 >> flipped % 8);

        assertThat(proxies.contains(first)).isTrue();
        assertThat(proxies.contains(InetAddress.getByAddress(bytes))).isEqualTo(flipped >= bits);
        assertThat(proxies.contains(address(bytes.length == 4 ? "::1" : "0.0.0.1")))
                .isFalse();
    }

    @ParameterizedTest
    @CsvSource({"::ffff:a00:1, 10.0.0.2", "::ffff:a00:0/104, 11.0.0.1", "0:0:0:0:0:ffff:0:0/96, ::1"})
    void anIpv4RangeMayBeWrittenAsIpv6(String range, String outside) {
        assertThat(trusting(range).contains(address("10.0.0.1"))).isTrue();
        assertThat(trusting(range).contains(address(outside))).isFalse();
    }

    @Test
    void aWiderRangeThatIsWrittenSoIsOneOfIpv6() {
        assertThat(trusting("::ffff:a00:1/64").contains(address("::1"))).isTrue();
    }

    @Property(seed = "18")
    void nothingThatAVisitorWritesChangesWhatTheProxyAppended(@ForAll("nearAddresses") String text) {
        InetAddress proxy = address("10.0.0.1");
        InetAddress visitor = address("192.0.2.1");
        assertThat(PRIVATE.visitor(proxy, null, List.of(text + ", 192.0.2.1"))).isEqualTo(visitor);
        assertThat(PRIVATE.visitor(proxy, null, List.of(text, "192.0.2.1", "10.0.0.2")))
                .isEqualTo(visitor);
        assertThat(PRIVATE.visitor(visitor, text, List.of(text))).isEqualTo(visitor);
        assertThat(PRIVATE.visitor(proxy, text, List.of(text))).isNotNull();
    }

    @Provide
    Arbitrary<String> nearAddresses() {
        return Arbitraries.of(
                        "10.0.0.3",
                        "1.2.",
                        "3",
                        "256",
                        ".",
                        "::",
                        ":",
                        "ffff",
                        "1:2:3:",
                        "[",
                        "]",
                        "%",
                        ":80",
                        ",",
                        " ",
                        "\"",
                        "unknown",
                        "\u0663")
                .list()
                .ofMaxSize(8)
                .map(parts -> String.join("", parts));
    }
}
