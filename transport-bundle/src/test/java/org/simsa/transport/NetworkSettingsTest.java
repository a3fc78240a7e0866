package org.simsa.transport;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.util.NetUtil;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.simsa.spi.settings.NetworkSettings;
import org.simsa.spi.settings.Settings;
import org.simsa.transport.connection.TransportLimits;
import org.simsa.transport.connection.TrustedProxies;

class NetworkSettingsTest {
    @Property(seed = "18", tries = 500)
    void aRangeIsRefusedOrUsable(@ForAll("nearAddresses") String text) {
        List<String> ranges;
        try {
            ranges = NetworkSettings.PROXIES.parse(text);
        } catch (IllegalArgumentException refusal) {
            assertThat(refusal).hasMessageContaining("IP addresses");
            return;
        }
        TrustedProxies proxies =
                TransportLimits.of(new Settings(Map.of("http.proxies", text))).proxies();
        // TrustedProxiesTest has the IPv4 addresses that are written as IPv6.
        assertThat(ranges)
                .filteredOn(range -> !range.contains("ffff:"))
                .allMatch(range ->
                        proxies.contains(NetUtil.createInetAddressFromIpAddressString(range.split("/", 2)[0])));
    }

    @Property(seed = "18", tries = 500)
    void anOriginIsRefusedOrInItsFinalForm(@ForAll("nearAddresses") String text) {
        List<String> origins;
        try {
            origins = NetworkSettings.ORIGINS.parse(text);
        } catch (IllegalArgumentException refusal) {
            assertThat(refusal).hasMessageContaining("origins");
            return;
        }
        assertThat(NetworkSettings.ORIGINS.parse(String.join(",", origins))).isEqualTo(origins);
    }

    @Provide
    Arbitrary<String> nearAddresses() {
        return Arbitraries.of(
                        "10.0.",
                        "0.1",
                        "256",
                        "::",
                        ":",
                        "fd00",
                        "::ffff:",
                        "a00:1",
                        "/",
                        "/8",
                        "/129",
                        "[",
                        "]",
                        "*.",
                        "https://",
                        "a",
                        ":443",
                        ",",
                        " ")
                .list()
                .ofMaxSize(5)
                .map(parts -> String.join("", parts));
    }
}
