package org.simsa.transport.connection;

import io.netty.handler.ipfilter.IpFilterRuleType;
import io.netty.handler.ipfilter.IpSubnetFilterRule;
import io.netty.util.NetUtil;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.simsa.spi.settings.NetworkSettings;
import org.simsa.spi.settings.Settings;

/** The addresses in {@code http.proxies}. */
public final class TrustedProxies {
    private static final int MAPPING_BITS = 96;

    private final List<IpSubnetFilterRule> ranges;

    TrustedProxies(Settings settings) {
        ranges = settings.get(NetworkSettings.PROXIES).stream()
                .map(range -> range.split("/", 2))
                .map(parts -> rule(parts[0], Integer.parseInt(parts[1])))
                .toList();
    }

    /** Java makes an IPv4 address of ::ffff:a00:1, whose bits then count from the 96th. */
    private static IpSubnetFilterRule rule(String first, int bits) {
        InetAddress address = NetUtil.createInetAddressFromIpAddressString(first);
        if (address instanceof Inet6Address || !first.contains(":")) {
            return new IpSubnetFilterRule(address, bits, IpFilterRuleType.ACCEPT);
        }
        return bits >= MAPPING_BITS
                ? new IpSubnetFilterRule(address, bits - MAPPING_BITS, IpFilterRuleType.ACCEPT)
                : new IpSubnetFilterRule(NetUtil.getByName(first), bits, IpFilterRuleType.ACCEPT);
    }

    public boolean contains(InetAddress address) {
        return !ranges.isEmpty() && ranges.stream().anyMatch(range -> range.matches(new InetSocketAddress(address, 0)));
    }

    /**
     * Who is behind a peer. Each proxy appends the address that it saw, so the list is believed from its end for as long
     * as the one who wrote the entry is trusted.
     */
    public InetAddress visitor(InetAddress peer, @Nullable String realIp, List<String> forwardedFor) {
        if (!contains(peer)) {
            return peer;
        }
        InetAddress real = realIp == null ? null : parse(realIp);
        if (real != null && (!contains(real) || forwardedFor.isEmpty())) {
            return real;
        }
        InetAddress visitor = peer;
        String[] hops = String.join(",", forwardedFor).split(",", -1);
        for (int i = hops.length - 1; i >= 0 && contains(visitor); i--) {
            InetAddress hop = parse(hops[i]);
            if (hop == null) {
                break;
            }
            visitor = hop;
        }
        return visitor;
    }

    /** Some proxies add the port. */
    private static @Nullable InetAddress parse(String text) {
        return NetUtil.createInetAddressFromIpAddressString(text.strip().replaceFirst("^(\\[.*]|[\\d.]+):\\d+$", "$1"));
    }
}
